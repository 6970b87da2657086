"""What the readers of workbooks share."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from posixpath import join, normpath
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, XMLPullParser, fromstring
from zipfile import ZipFile

from console import progress
from console.importing.files.books.survey import Survey
from console.importing.limits import Allowance

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_FED_CHARACTERS = 1 << 16


class Entry(NamedTuple):
    """A sheet that has not been read yet."""

    name: str
    hidden: bool
    date_system: str
    read: Callable[[Allowance], Survey]


def is_percent(code: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.|_.|\[[^]]*\]', "", code)


def is_true(text: str | None) -> bool:
    return text in ("1", "true")


def local(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.attrib.items()}


def targets_of(archive: ZipFile, relationships: str) -> dict[str, str]:
    return {
        link.attrib["Id"]: normpath(join("/xl", link.attrib["Target"])).lstrip("/")
        for link in fromstring(archive.read(relationships))
    }


class OneDocument:
    """XML that holds every sheet, cut where each begins so that one can be parsed alone."""

    def __init__(self, text: str, tag: str) -> None:
        if "<!DOCTYPE" in text:  # No workbook has one, and it could declare entities.
            raise ValueError("it has a DOCTYPE")
        opening = rf"<(?:!--.*?-->|!\[CDATA\[.*?]]>|((?:\w+:)?{tag})[\s>])"
        starts = [found.start() for found in re.finditer(opening, text, re.DOTALL) if found[1]]
        self._text, self._tag = text, tag
        self.head = text[: starts[0]] if starts else text
        self.spans = [range(*ends) for ends in pairwise([*starts, len(text)])]

    def before_sheets(self) -> Iterator[Element]:
        return (element for _, element in self._events(range(0), ("end",)))

    def opening(self, span: range) -> Iterator[Element]:
        """A sheet's elements as they open, its own first."""
        elements = (element for _, element in self._events(span, ("start",)))
        yield next(element for element in elements if local(element.tag) == self._tag)
        yield from elements

    def closing(self, span: range) -> Iterator[Element]:
        """A sheet's elements as they close, after those that stand before the sheets."""
        for _, element in self._events(span, ("end",)):
            if local(element.tag) == self._tag:
                return
            yield element
        raise ValueError("it is cut short")

    def has(self, span: range, pattern: str) -> bool:
        return bool(re.compile(pattern).search(self._text, span.start, span.stop))

    def _events(self, span: range, events: tuple[Any, ...]) -> Iterator[Any]:
        parser: Any = XMLPullParser(events)
        parser.feed(self.head)
        yield from parser.read_events()
        for at in span[::_FED_CHARACTERS]:
            progress.report("Reading the workbook", (at - span.start) / len(span))
            parser.feed(self._text[at : min(at + _FED_CHARACTERS, span.stop)])
            yield from parser.read_events()
        if hasattr(parser, "flush"):  # Expat may hold back what follows a long token.
            parser.flush()
            yield from parser.read_events()
