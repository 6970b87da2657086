"""From a header to strips: which column holds values, and where their dates and names are."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from console.importing import names
from console.importing.header import Column, Header
from console.importing.layouts import LAYOUTS, ROLES, TICK_COLUMNS, TICKS
from console.importing.options import Context, Options, UnreadableError
from console.importing.sheets import letters, text_of
from console.importing.vocabulary import Meaning, folded, is_adjusted, meaning, says_percent
from console.wording import listed

_CANONICAL = {name: layout.columns for name, layout in LAYOUTS.items()} | {TICKS: TICK_COLUMNS}
_ROLE_OF = {"timestamp": "date", "contract": "name", "instrument": "name", "pair": "name"}
_BY_ROLES = {  # The kinds that their columns give away.
    "contract_dates": {"last_trade"},
    "holidays": {"calendar", "status"},
    "vwaps": {"period", "trade_vwap"},
    TICKS: {"side", "size"},
}
_UNNAMED = Meaning("value", 9)


@dataclass(frozen=True)
class Strip:
    columns: dict[str, int]  # By role.
    kind: str = ""  # If empty, each name tells its own, or else `hint` does.
    hint: str = ""
    name: str = ""  # Where no column has the names.
    index: str = ""  # Whose weights they are, where no column says.
    all_percent: bool = False


@dataclass
class Shape:
    strips: list[Strip] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    canonical: bool = False


def canonical_kinds(header: Header) -> list[str]:
    given = {_plain(column) for column in header.columns}
    return [kind for kind, columns in _CANONICAL.items() if set(columns) <= given]


def _plain(column: Column) -> str:
    return re.sub(r"[\s_]+", "_", folded(column.own[0])) if column.own else ""


class ShapeFinder:
    def __init__(
        self, header: Header, titles: list[str], options: Options, context: Context
    ) -> None:
        """`titles` are the names of the sheet and of the file."""
        self._header, self._options, self._context = header, options, context
        self._titles = titles
        self._shape = Shape()
        self._mapped = {
            role: self._one(role, header.named(text)) for role, text in options.roles.items()
        }

    def find(self) -> Shape:
        kinds, wanted = canonical_kinds(self._header), self._options.kind
        if kinds and wanted not in ("", *kinds):
            raise UnreadableError(
                f"has the header of {kinds[0]}, not of {wanted}. Leave --kind out."
            )
        if len(kinds) > 1 and not wanted:
            raise UnreadableError(f"has the columns of {listed(kinds)}. Choose one with --kind.")
        if kinds and not (self._mapped or self._options.column or self._options.series):
            return self._canonical(wanted or kinds[0])
        dates = self._date_columns()
        columns, start = self._header.columns, dates[0].at
        while start and (columns[start - 1].own or columns[start - 1].sample):
            start -= 1
        bounds = [start, *(column.at for column in dates[1:]), len(columns)]
        blocks = [columns[first:last] for first, last in pairwise(bounds)]
        found = [
            s for pair in zip(dates, blocks, strict=True) for s in self._block(*pair, len(dates))
        ]
        self._shape.strips = self._named(found)
        return self._shape

    def _canonical(self, kind: str) -> Shape:
        columns = {}
        for name in _CANONICAL[kind]:
            found = [column for column in self._header.columns if _plain(column) == name]
            if len(found) > 1:
                raise UnreadableError(f"has two columns called {name}. Remove one.")
            role = (
                "name"
                if (kind, name) == ("reference_levels", "index")
                else _ROLE_OF.get(name, name)
            )
            columns[role if role in ROLES else "value"] = found[0].at
        return Shape([Strip(columns, kind)], canonical=True)

    def _one(self, role: str, found: list[Column]) -> Column:
        if len(found) > 1:
            cure = "--column" if role == "value" else f"--map {role}=LETTER"
            titles = listed((f"{c.title} ({letters(c.at)})" for c in found), 12)
            raise UnreadableError(
                f"has several columns that could be the {role}: {titles}. Choose one with {cure}."
            )
        return found[0]

    def _date_columns(self) -> list[Column]:
        """Several, for pairs of a date and a value side by side."""
        if "date" in self._mapped:
            return [self._mapped["date"]]
        columns = self._header.columns
        first = columns[self._header.dates]
        dated = [column for column in columns if column.role == "date" and column.has_dates]
        dated = _best(dated) if first.role == "date" else []
        if len(dated) < 2 and first.role != "last_trade":
            start = dated[0] if dated else first
            # Of pairs, those after the first are often headed by their ticker alone.
            later = [c for c in columns[start.at + 2 :] if c.has_dates and not c.role]
            paired = [c for c in later if c.at + 1 < len(columns) and columns[c.at + 1].has_numbers]
            paired = paired if start.role != "date" else [c for c in paired if not c.own]
            return [start, *paired]
        if any(b.at - a.at == 1 for a, b in pairwise(dated)):
            self._one("date", dated)
        return dated or [first]

    def _block(
        self, dates: Column, columns: list[Column], blocks: int
    ) -> Iterator[tuple[Strip, Column]]:
        columns = [c for c in columns if c is not dates or c.role == "last_trade"]
        roles = self._roles(columns) | {role: c.at for role, c in self._mapped.items()}
        by_roles = (kind for kind, needed in _BY_ROLES.items() if needed <= roles.keys())
        kind = self._options.kind or next(by_roles, "")
        roles["date"] = dates.at
        if kind in _BY_ROLES and kind != TICKS:
            yield Strip(roles, kind), dates
            return
        if kind == TICKS:
            clocks = (c.at for c in columns if c.role == "date" and not c.has_dates)
            prices = _best([c for c in columns if c.role == "value"])
            extra = {"time": next(clocks, -1), "value": prices[0].at if prices else -1}
            yield Strip({role: at for role, at in extra.items() if at >= 0} | roles, kind), dates
            return
        yield from self._values(
            dates,
            [c for c in columns if c.at not in roles.values() or c.role in ("name", "month")],
            roles,
            blocks,
        )

    def _roles(self, columns: list[Column]) -> dict[str, int]:
        found: dict[str, list[Column]] = defaultdict(list)
        for column in columns:
            role, numeric = column.role, column.has_numbers
            if role == "name" and numeric:  # As in a contract column of 202403.
                role = "month" if column.meaning and column.meaning.kind == "settlements" else ""
            elif (
                not role
                and not numeric
                and column.mostly(lambda c: bool(names.kind_of(text_of(c), self._context)))
            ):
                role = "name"
            if (
                role in ROLES
                and role not in ("date", "value")
                and not (role == "index" and numeric)
            ):
                found[role].append(column)
        return {role: _best(some)[0].at for role, some in found.items()}

    def _labelled(
        self, dates: Column, columns: list[Column], blocks: int
    ) -> Iterator[tuple[str, Meaning, Column]]:
        """Each column, with the series that its header names and what it holds of that series."""
        meanings = [c.meaning for c in columns if c.role == "value"]
        grouped = blocks > 1 or len(set(meanings)) < len(meanings) or bool(self._options.column)
        inherited = self._label(dates.above + dates.own) if blocks > 1 else ""
        for column in columns:
            above = self._label(column.above)
            if grouped or not column.own or names.kind_of(above, self._context):
                inherited = above or (inherited if grouped else "")
            elif not grouped:
                inherited = ""
            label, found = self._label(column.own), column.meaning
            if label and not found:
                label, found = self._split(label)
            if found or label or inherited or column.at > dates.at:
                yield label or inherited, found or _UNNAMED, column

    def _label(self, texts: tuple[str, ...]) -> str:
        free = [text for text in texts if not meaning(text) and not text.startswith("Unnamed:")]
        known = [
            text
            for text in free
            if names.kind_of(text, self._context) or names.root_of_generic(text)
        ]
        return (known or free or [""])[-1]

    def _split(self, text: str) -> tuple[str, Meaning | None]:
        """As in "EEM Close" or "Settle ESH2024"."""
        for cut in re.finditer(r"[ _.:-]+", text):
            parts = text[: cut.start()], text[cut.end() :]
            for name, word in (parts, parts[::-1]):
                known = names.kind_of(name, self._context) or names.root_of_generic(name)
                if known and meaning(word):
                    return name, meaning(word)
        return text, None

    def _values(
        self, dates: Column, columns: list[Column], roles: dict[str, int], blocks: int
    ) -> Iterator[tuple[Strip, Column]]:
        labelled = list(self._labelled(dates, columns, blocks))
        own_keys = {
            (label, m.role): c.at
            for label, m, c in labelled
            if label and m.role in ("name", "month")
        }
        for role in ("name", "month"):
            if roles.get(role) in own_keys.values() and sum(r == role for _, r in own_keys) > 1:
                del roles[role]
        groups: dict[str, list[tuple[Meaning, Column]]] = defaultdict(list)
        for label, found, column in self._candidates(dates, labelled, roles):
            groups[label].append((found, column))
        long = roles.keys() & {"name", "component"} and not own_keys
        if long or any(found is not _UNNAMED for found, _ in groups.get("", ())):
            groups = {"": [pair for group in groups.values() for pair in group]} if groups else {}
        elif len(groups) > 1 and (nameless := groups.pop("", None)):
            self._shape.notes.append(
                f"Left out, for want of a header: {listed(c.title for _, c in nameless)}."
            )
        for label, group in groups.items():
            best = min(found.rank for found, _ in group)
            column = self._one("value", [c for found, c in group if found.rank == best])
            found = next(found for found, c in group if c is column)
            if others := [c.title for _, c in group if c is not column]:
                self._shape.notes.append(f"{column.title} is taken, not {listed(others)}.")
            if is_adjusted(found):
                self._shape.notes.append(
                    "Adjusted closes count a dividend twice if it is also imported."
                )
            keys = {role: at for (of, role), at in own_keys.items() if of == label}
            strip = Strip(
                roles | keys | {"value": column.at}, self._options.kind, found.kind, label
            )
            yield replace(strip, all_percent=says_percent(column.title)), column

    def _candidates(
        self, dates: Column, labelled: list[tuple[str, Meaning, Column]], roles: dict[str, int]
    ) -> list[tuple[str, Meaning, Column]]:
        chosen = self._options.column or self._options.roles.get("value")
        if chosen:
            named = self._header.named(chosen)
            picked = [
                (label, m, c)
                for label, m, c in labelled
                if c in named or folded(label) == folded(chosen)
            ]
            return [p for p in picked if p[1].role == "value"] or [
                (x, _UNNAMED, c) for x, _, c in picked
            ]
        rest = [(label, m, c) for label, m, c in labelled if c.at not in roles.values()]
        return [
            (label, found if found.role == "value" else _UNNAMED, column)
            for label, found, column in rest
            if (found.role == "value" and found is not _UNNAMED)
            or (
                found is _UNNAMED
                and (column.has_numbers or names.kind_of(label, self._context))
                and not _counts_rows(column, dates)
            )
            or (found.role == "index" and column.has_numbers and column.at > dates.at)
        ]

    def _named(self, found: list[tuple[Strip, Column]]) -> list[Strip]:
        if not found:
            titles = listed(column.title for column in self._header.columns if column.own)
            raise UnreadableError(
                f"has no column that is known to hold the value: {titles}. Choose one with --column."
            )
        series, strips = self._options.series, [strip for strip, _ in found]
        if (
            self._options.kind == "weights"
            or strips[0].hint == "weights"
            or "component" in strips[0].columns
        ):
            return [self._weights(strip) for strip in strips]
        if series and len(found) > 1:
            same = [pair for pair in found if folded(pair[0].name) == folded(series)]
            self._one("value", [column for _, column in same or found])
            strips = [same[0][0]]
        return [self._series(strip) for strip in strips]

    def _series(self, strip: Strip) -> Strip:
        columns, series = dict(strip.columns), self._options.series
        if "index" in columns and "name" not in columns:
            columns["name"] = columns["index"]
        if "action" in columns and not strip.kind:
            actions = self._header.columns[columns["action"]]
            if actions.mostly(lambda cell: bool(re.search("divid|split", folded(cell)))):
                strip = replace(strip, kind="corporate_actions")
        if series and "name" in columns and "month" not in columns:
            given = self._header.columns[columns.pop("name")]
            distinct = set(self._header.sheet.cells[self._header.first :, given.at].tolist())
            if len({text_of(cell) for cell in distinct} - {"", given.title}) > 1:
                raise UnreadableError(f"names several series in {given.title}. Leave --series out.")
        generic = "month" in columns
        name = series or strip.name
        # One column under a name of its own may be one field of what the title names.
        if "name" not in columns and strip.kind != "holidays" and not series:
            known = names.root_of_generic(name) if generic else names.kind_of(name, self._context)
            name = name if known else self._mentioned(roots=generic) or name
            if not name or (
                not known
                and name == strip.name
                and not self._header.columns[columns["date"]].role
                and len(self._header.preamble) > 3
            ):
                raise UnreadableError("does not say which series it holds. Name it with --series.")
        return replace(strip, columns=columns, name=name)

    def _weights(self, strip: Strip) -> Strip:
        columns = dict(strip.columns)
        if "component" not in columns and "name" in columns:
            columns["component"] = columns.pop("name")
        elif "index" not in columns and "name" in columns:
            columns["index"] = columns.pop("name")
        index = self._options.series
        if not index and "index" not in columns:
            index = self._mentioned(only="reference_levels")
            if not index:
                raise UnreadableError(
                    "does not say whose weights it holds. Name the index with --series."
                )
        if index:
            columns.pop("index", None)
        return replace(strip, columns=columns, kind="weights", index=index)

    def _mentioned(self, *, roots: bool = False, only: str = "") -> str:
        texts = self._titles if roots else [*self._header.preamble, *self._titles]
        found = names.mentioned(texts, self._context, roots=roots)
        found = [name for name in found if not only or names.kind_of(name, self._context) == only]
        if len(found) != 1:
            return ""
        self._shape.notes.append(
            f"The series is taken to be {found[0].upper()}, from a title or the file's name."
        )
        return found[0]


def _best(columns: list[Column]) -> list[Column]:
    ranks = [column.meaning.rank if column.meaning else 9 for column in columns]
    return [column for column, rank in zip(columns, ranks, strict=True) if rank == min(ranks)]


def _counts_rows(column: Column, dates: Column) -> bool:
    texts = [text_of(cell) for cell in column.sample[:3]]
    counted = all(map(str.isdigit, texts)) and all(int(b) - int(a) == 1 for a, b in pairwise(texts))
    return column.at < dates.at and counted and (len(texts) > 1 or texts[:1] in (["0"], ["1"]))
