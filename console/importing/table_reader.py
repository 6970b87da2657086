"""One sheet or text to typed values: as a known format, or else by finding its table."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from console.calculation.model.inputs import second_kind
from console.calculation.model.settings import COMPARED_KINDS
from console.importing.cells.sheets import Cells, Sheet, block, in_parts
from console.importing.contents import LISTED, Contents, Part
from console.importing.files.source import Source
from console.importing.files.text import Text
from console.importing.formats import selection
from console.importing.formats.document import Document
from console.importing.formats.reading import Reading
from console.importing.formats.register import recognised
from console.importing.layouts import mappings
from console.importing.layouts.canonical import TICKS
from console.importing.layouts.detection import LayoutFinder, TableLayout
from console.importing.layouts.header import Header, find_header
from console.importing.options import NO_OPTIONS, Context, Options, Saved
from console.importing.problems import UnreadableError
from console.importing.values.table_body import Body
from console.importing.values.table_values import read_table
from console.importing.values.ticks import TickReducer
from console.importing.values.typed_values import Values
from console.wording import count, listed

_NOTES = 8


class TableReader:
    def __init__(
        self, source: Source, options: Options, context: Context, contents: Contents
    ) -> None:
        self._source, self._options = source, options
        self._context, self._contents = context, contents

    def read_known(self, document: Document, label: str) -> bool:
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
        self.note(label, [f"It is read as {known.name}.", *reading.notes])
        self.note(label, reading.left_out())
        return True

    def read_as_ticks(self, head: Sheet, text: Text, label: str) -> bool:
        """Ticks may not fit in memory, so they are told from the first rows alone."""
        if (found := self._table(head, label, ticks_only=True)) is None:
            return False
        header, options, layout = found[:3]
        blocks = (block(rows, head.cells.shape[1]) for rows in text.parts())
        self._read_ticks(header, options, layout, blocks, label)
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
        self.note(label, layout.notes)
        return header, options, layout, recalled.assumed_series

    def read_sheet(self, sheet: Sheet, label: str) -> bool:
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
        self.note(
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
        self.note(body.label, body.notes)

    def note(self, label: str, notes: list[str]) -> None:
        distinct = list(dict.fromkeys(notes))
        if len(distinct) > _NOTES:
            distinct[_NOTES - 1 : -1] = [f"{len(distinct) - _NOTES:,} more notes are like these."]
        lines = (f"{label}: {note}" for note in distinct)
        self._contents.notes += [line for line in lines if line not in self._contents.notes[-20:]]
