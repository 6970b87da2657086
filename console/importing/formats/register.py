"""The known formats. To add one, write its reader and list it here and in docs/formats.md."""

from console.importing.formats.cme import CME_CLEARING, CME_PRODUCTS
from console.importing.formats.cme_report import CME_REPORT
from console.importing.formats.distributions import DISTRIBUTIONS
from console.importing.formats.document import Document
from console.importing.formats.ecb import ECB, ECB_PORTAL
from console.importing.formats.ice import ICE
from console.importing.formats.reading import Format
from console.importing.formats.vendors.data_license import DATA_LICENSE
from console.importing.formats.vendors.databento import DATABENTO
from console.importing.formats.vendors.datascope import DATASCOPE
from console.importing.formats.vendors.request import REQUEST
from console.importing.formats.vendors.tick_history import TICK_HISTORY
from console.importing.formats.vendors.worksheets import GENERICS, PAIRS

FORMATS: tuple[Format, ...] = (
    REQUEST,
    DATA_LICENSE,
    DATABENTO,
    TICK_HISTORY,
    DATASCOPE,
    GENERICS,
    PAIRS,
    CME_REPORT,
    CME_CLEARING,
    CME_PRODUCTS,
    ICE,
    ECB,
    ECB_PORTAL,
    DISTRIBUTIONS,
)


def recognised(document: Document) -> Format | None:
    return next((known for known in FORMATS if known.recognises(document)), None)
