"""The whole way from files to typed values. Start here."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from console.calculation.model.inputs import second_kind
from console.calculation.model.settings import COMPARED_KINDS
from console.importing.cells.sheets import UNCALCULATED, Cells, Sheet, block, in_parts
from console.importing.cells.vocabulary import is_statistic
from console.importing.contents import LISTED, Contents, Part, drop_repeats
from console.importing.files.books.survey import PLACEHOLDER
from console.importing.files.source import Source, expanded
from console.importing.files.text import Text
from console.importing.files.workbooks import Workbook
from console.importing.formats import selection
from console.importing.formats.document import Document
from console.importing.formats.reading import Reading
from console.importing.formats.register import recognised
from console.importing.layouts import mappings
from console.importing.layouts.canonical import LAYOUTS, TICKS
from console.importing.layouts.detection import LayoutFinder, TableLayout
from console.importing.layouts.header import Header, find_header
from console.importing.options import NO_OPTIONS, Context, Options, Saved
from console.importing.problems import Problem, UnreadableError
from console.importing.values.table_body import Body
from console.importing.values.table_values import read_table
from console.importing.values.ticks import TickReducer
from console.importing.values.typed_values import Values
from console.wording import count, listed, suggestion

_NOTES = 8
_SAMPLE_ROWS = 40
_NO_TABLE = (
    "has no table with a column of dates. Give --header-row and --map date=HEADER, or use a header "
    f"such as {','.join(LAYOUTS['settlements'].columns)}."
)


def read_files(
    given: Sequence[Path | Source], options: Options | Sequence[Options], context: Context
) -> Contents:
    """`options` are for all of the files, or one for each."""
    contents = Contents()
    each = [options] * len(given) if isinstance(options, Options) else options
    for item, own in zip(given, each, strict=True):
        name = item.name
        try:
            for file in expanded([item]):
                name = file.name
                source = file if isinstance(file, Source) else Source.of(file)
                contents.sources.append(source)
                _FileReader(source, own, context, contents).read()
        except UnreadableError as error:
            contents.problems.append(Problem(name, "", str(error)))
    for kind in dict.fromkeys(part.kind for part in contents.parts):
        contents.problems += drop_repeats([part for part in contents.parts if part.kind == kind])
    return contents


def _uncalculated(sheet: Sheet, label: str) -> list[Problem]:
    return [
        Problem(label, sheet.address(*at), f"{cell.problem}.")
        for at, cell in np.ndenumerate(sheet.cells[:_SAMPLE_ROWS])
        if cell in (UNCALCULATED, PLACEHOLDER)
    ]


class _FileReader:
    def __init__(
        self, source: Source, options: Options, context: Context, contents: Contents
    ) -> None:
        self._source, self._options, self._context, self._contents = (
            source,
            options,
            context,
            contents,
        )

    def read(self, *, packed: bool = False) -> None:
        try:
            kind = self._source.format()
            if kind == "zip":
                self._read_archive(packed)
            elif kind == "text":
                self._read_text(Text(self._source))
            else:
                self._read_sheets(Workbook(self._source, kind))
        except UnreadableError as error:
            self._contents.problems.append(Problem(self._source.name, "", str(error)))

    def _read_archive(self, packed: bool) -> None:
        if packed:
            raise UnreadableError("is an archive inside an archive. Unpack it, and import that.")
        left_out: list[str] = []
        members = 0
        for member in self._source.members(left_out):
            members += 1
            _FileReader(member, self._options, self._context, self._contents).read(packed=True)
        if not members:
            raise UnreadableError("holds no workbook and no text file. Check what was packed.")
        self._note(self._source.name, [f"Left out: {listed(left_out)}."] * bool(left_out))

    def _read_text(self, text: Text) -> None:
        document, label = Document(self._source, text), self._source.name
        head = document.head
        self._contents.samples[label] = head.cells[:_SAMPLE_ROWS]
        if text.encoding == "cp1252":
            self._note(label, ["It is not UTF-8, and its letters are read as Windows-1252."])
        if self._read_known(document, label):
            return
        # Ticks may not fit in memory, so they are told from the first rows alone.
        if (found := self._table(head, label, ticks_only=True)) is not None:
            header, options, layout = found[:3]
            blocks = (block(rows, head.cells.shape[1]) for rows in text.parts())
            self._read_ticks(header, options, layout, blocks, label)
        elif not self._read_sheet(text.whole(), label):
            raise UnreadableError(_NO_TABLE)

    def _read_sheets(self, book: Workbook) -> None:
        wanted, found, sheets = self._options.sheet, False, book.entries
        uncalculated: list[Problem] = []
        if wanted and wanted.lower() not in (sheet.name.lower() for sheet in sheets):
            raise UnreadableError(
                f"has no sheet {wanted!r}. {suggestion(wanted, (s.name for s in sheets))}"
            )
        for entry in sheets:
            label = f"{self._source.name} [{entry.name}]"
            if wanted and wanted.lower() != entry.name.lower():
                continue
            if entry.hidden and not wanted:
                self._note(label, ["It is hidden, and is left out."])
                continue
            if is_statistic(entry.name) and len(sheets) > 1 and not wanted:
                self._note(label, ["By its name it has no closing prices, and is left out."])
                continue
            try:
                sheet, unseen = book.read(entry)
                self._note(label, unseen)
                if not (sheet.cells[:1000] != "").any():
                    continue
                self._contents.samples[label] = sheet.cells[:_SAMPLE_ROWS].copy()
                read = self._read_known(Document(self._source, sheet), label)
                if not (read := read or self._read_sheet(sheet, label)):
                    uncalculated += _uncalculated(sheet, label)
            except UnreadableError as error:
                cure = " Or leave it out, with --sheet." * (len(sheets) > 1 and not wanted)
                self._contents.problems.append(Problem(label, "", f"{error}{cure}"))
                read = True
            found |= read
            self._note(label, ["It has no table with dates, and is left out."] * (not read))
        if uncalculated and not found:  # They may be the dates that were not found.
            self._contents.problems += uncalculated
        elif not found:
            raise UnreadableError(_NO_TABLE)

    def _read_known(self, document: Document, label: str) -> bool:
        """Whether it is of a known format, and so needs no guessing."""
        if (known := recognised(document)) is None:
            return False
        given = self._options
        recalled = mappings.recall(document.head, self._source, given, self._context)
        saved = recalled.options
        if selection.gives_way(known, saved) or known.declines(document, saved):
            return False
        selection.require_kind(known, given.kind)
        # A saved --series or --column would narrow an exchange's file unasked, so neither is used.
        options = replace(given, second_source=saved.second_source)
        if known.gives_way:
            options = replace(saved, series=given.series)
        reading = Reading(label, options, self._context)
        if any(e.file_pattern == self._source.pattern for e in self._context.saved(recalled.shape)):
            reading.saved_series = saved.series
        known.read(document, reading)
        found = selection.selected(reading) or {known.kinds[0]: Values.joined([])}
        refused = reading.refused
        for kind, values in found.items():
            part = Part(
                label, self._source, kind, values, refused, left_out=bool(reading.left_out())
            )
            self._add(part, options)
            refused = 0
        answers = given.lasting if known.gives_way else Options(second_source=given.second_source)
        answers = answers if reading.named_by_answer else replace(answers, series="")
        if answers != NO_OPTIONS:
            self._remember(recalled.shape, Saved(answers, self._source.pattern))
        self._contents.problems += reading.problems
        self._note(label, [f"It is read as {known.name}.", *reading.notes])
        self._note(label, reading.left_out())
        return True

    def _remember(self, shape: str, answers: Saved) -> None:
        if "/" in self._source.name:  # Its folder or its archive may be what tells it apart.
            answers = answers.not_by_name()
        self._contents.mappings.setdefault(shape, []).append(answers)

    def _table(
        self, sheet: Sheet, label: str, *, ticks_only: bool = False
    ) -> tuple[Header, Options, TableLayout, bool] | None:
        recalled = mappings.recall(sheet, self._source, self._options, self._context)
        options = recalled.options
        header = find_header(sheet, options)
        if header is None or (
            options.sheet and options.sheet.lower() != (sheet.name or options.sheet).lower()
        ):
            return None
        try:
            layout = LayoutFinder(
                header, [sheet.name, self._source.stem], options, self._context
            ).find()
        except UnreadableError:
            if ticks_only:
                return None
            raise
        if ticks_only and layout.value_columns[0].kind != TICKS:
            return None
        if options != self._options:
            layout.notes.append(f"Read with its saved mapping: {mappings.flags(options)}")
        if recalled.resembles and not layout.canonical:
            layout.notes.append(
                f"It is read as inputs, though files of the second source {recalled.resembles} "
                "have its shape. If it is one of them, give --second-source."
            )
        if mappings.is_worth_saving(self._options, layout):
            self._remember(recalled.shape, Saved(options.lasting, self._source.pattern))
        self._note(label, layout.notes)
        return header, options, layout, recalled.assumed_series

    def _read_sheet(self, sheet: Sheet, label: str) -> bool:
        if (found := self._table(sheet, label)) is None:
            return False
        header, options, layout, assumed = found
        cells = header.sheet.cells
        if layout.value_columns[0].kind == TICKS:
            self._read_ticks(
                header, options, layout, (cells[part] for part in in_parts(len(cells))), label
            )
            return True
        body = Body(header, cells[header.first :], header.first, label, options)
        read = read_table(body, layout, self._context)
        refused = int(body.refused.sum())
        for kind in dict.fromkeys(kind for kind, _ in read) or [
            layout.value_columns[0].kind or "unknown"
        ]:
            values = Values.joined([values for own, values in read if own == kind])
            self._add(Part(label, self._source, kind, values, refused, 0, assumed), options)
            refused = 0
        self._finish(body)
        return True

    def _read_ticks(
        self,
        header: Header,
        options: Options,
        layout: TableLayout,
        blocks: Iterable[Cells],
        label: str,
    ) -> None:
        reducer, refused, done = TickReducer(layout.value_columns[0], self._context), 0, 0
        make = partial(Body, header, label=label)
        for cells in blocks:
            skipped = min(max(header.first - done, 0), len(cells))
            body = make(cells[skipped:], done + skipped, options=options)
            reducer.add(body)
            # The order that one part's dates prove holds for the parts after it.
            options = replace(options, date_order=options.date_order or body.date_order)
            done, refused = done + len(cells), refused + int(body.refused.sum())
            self._finish(body)
            if refused > LISTED:
                break
        self._add(Part(label, self._source, "vwaps", reducer.values(), refused), options)
        self._note(
            label, [f"Of {count(reducer.ticks, 'tick')}, {reducer.used:,} lie in a VWAP window."]
        )

    def _add(self, part: Part, options: Options) -> None:
        part.for_day = options.for_day
        if options.second_source:
            if part.kind not in COMPARED_KINDS and len(part.values):
                raise UnreadableError(
                    f"holds {part.kind.replace('_', ' ')}, which are not compared with a second "
                    "source. Import it without one, from outside that source's folder."
                )
            part.kind = second_kind(part.kind, options.second_source)
            keys = [key._replace(kind=part.kind) for key in part.values.keys]
            part.values = replace(part.values, keys=keys)
        self._contents.parts.append(part)

    def _finish(self, body: Body) -> None:
        self._contents.problems += dict.fromkeys(body.problems)
        if rows := sorted(body.left_out):
            text = body.left_out[rows[0]][:40]
            body.notes.append(
                f"Left out, as no data: row {listed(rows, 4)}, starting with {text!r}."
            )
        self._note(body.label, body.notes)

    def _note(self, label: str, notes: list[str]) -> None:
        distinct = list(dict.fromkeys(notes))
        if len(distinct) > _NOTES:
            distinct[_NOTES - 1 : -1] = [f"{len(distinct) - _NOTES:,} more notes are like these."]
        lines = (f"{label}: {note}" for note in distinct)
        self._contents.notes += [line for line in lines if line not in self._contents.notes[-20:]]
