"""Writes the specimen of the current format: python -m tests.store.formats.make

It has a row in every table. Run it when a format is released, and never again for that format.
"""

import lzma
from pathlib import Path
from tempfile import TemporaryDirectory

from console.operations.access import accounts
from console.operations.exceptions import disruptions, interventions, proposals
from console.operations.sign_off import restatements
from console.store import schema
from tests.office import Office
from tests.support import PASSWORD, day, staffed

INDEX = "SOF1VGS0"


def specimen(version):
    return Path(__file__).with_name(f"format-{version}.db.xz")


def _work(office):
    ws, operator = office.ws, office.operator
    accounts.sign_in(ws, "operator", PASSWORD, recorded=True)
    office.define('id = "MINE"\nbased_on = "SOF1VGS0"\n[parameters]\nstart_level = 100')
    office.load(office.file("Date,Close\n2017-12-13,118.2"), kind="closes", series="GLD")
    office.prices({13: 3500, 14: 3510, 15: 3520, 18: 3530, 19: 3000})
    office.sign_off()

    office.prices({15: 3525})
    office.approve(restatements.rerun_and_request(operator, INDEX, "Corrected", decline=False))
    office.prices({14: 3511})
    office.approve(restatements.rerun_and_request(operator, INDEX, "Too small", decline=True))

    halted, notice = day("2017-12-20"), office.file("Trading was halted.", "notice.txt")
    disruptions.record(operator, "trading_disruption", "VG", halted, halted, "Halt", [notice])
    office.change(proposals.estimate(ws, INDEX, halted, "VGH2018", "3010"))
    office.sign_off()
    interventions.request(
        operator, proposals.holiday("XEUR", day("2017-12-22"), "closed"), "A storm"
    )


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        path = Path(name) / "specimen.db"
        with staffed(path) as ws:
            _work(Office(ws, path.parent))
        with specimen(schema.format_version()).open("xb") as file:
            file.write(lzma.compress(path.read_bytes()))
