"""The known formats. To add one, write its reader and list it here and in docs/formats.md."""

from console.importing.formats.document import Document
from console.importing.formats.reading import Format

FORMATS: tuple[Format, ...] = ()


def recognised(document: Document) -> Format | None:
    return next((known for known in FORMATS if known.recognises(document)), None)
