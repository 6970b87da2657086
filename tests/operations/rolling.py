"""A few days of SOF1VGS0 around a roll, in round numbers: one unit is held until the roll."""

from console.operations.exceptions import proposals
from tests.office import Office
from tests.support import day

INDEX = "SOF1VGS0"
OLD, NEW = "VGH2018", "VGM2018"


def march(number):
    return f"2018-03-{number:02}"


class Rolling(Office):
    def start(self):
        self.define(
            f'id = "{INDEX}"\nbased_on = "{INDEX}"\nlive_date = 2018-01-02\n'
            "[parameters]\nstart_date = 2018-03-07\nstart_level = 1000"
        )
        self.settle(old={7: 1000, 8: 1010, 9: 1020, 12: 1030, 13: 1040})
        self.sign_off()

    def settle(self, old=(), new=()):
        """One file, by the day of March 2018."""
        prices = [(OLD, dict(old)), (NEW, dict(new))]
        rows = (f"{march(d)},{name},{p}" for name, own in prices for d, p in own.items())
        return self.give("settlements", *rows)

    def estimate(self, contract, number, value):
        return self.change(
            proposals.estimate(self.ws, INDEX, day(march(number)), contract, str(value))
        )

    def level(self, number):
        return self.exported()[march(number)]["level"]
