"""Writing known values in random layouts that are honest, but full of things to mistake for them.

This knows nothing of the importer. Each layout comes with what its author would answer if asked.
"""

import random
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from tests.importing.books import xlsx

DAYS = [date(2024, 1, day) for day in (8, 9, 10, 11, 12, 16, 17)]


class Product(NamedTuple):
    name: str  # Empty if it is not wanted.
    spellings: tuple[str, ...]
    price: float
    root: str = ""
    generic: str = ""
    month: int = 3
    exchange: str = "CME"
    currency: str = "USD"

    def on(self, day):
        return self.price + day.day / 4


FUTURES = [
    Product("ESH2024", ("ESH2024", "ESH4 Index", "ESH24"), 4790, "ES", "ES1 Index"),
    Product("ESM2024", ("ESM2024", "ESM4 Index", "ESM24"), 4840, "ES", "ES2 Index", 6),
    Product(
        "VGH2024",
        ("VGH2024", "VGH4 Index", "FESX MAR24"),
        4458,
        "VG",
        "VG1 Index",
        3,
        "Eurex",
        "EUR",
    ),
]
FUNDS = [
    Product("EEM", ("EEM", "EEM US Equity", "EEM.P"), 38, exchange="NYSE"),
    Product("GLD", ("GLD", "GLD US Equity", "GLD.P"), 187, exchange="NYSE"),
]
WHEAT = Product("", ("ZWK2024", "ZWK4 Comdty", "ZWK24"), 610, "ZW", "ZW1 Comdty", 5, "CBOT")
ULTRA = Product("", ("UBH2024", "UBH4 Comdty", "UBH24"), 128, "UB", "UB1 Comdty", 3, "CBOT")

DATES = ["Date", "Trade Date", "Datum", "BizDt", "Session", "As of", "Settlement Date", "TradDt"]
OTHER_DATES = ["Maturity", "MatDt", "Expiry", "Last Trade Date", "Updated", "RunDt", "Settle Date"]
OTHER_DATES += ["First Notice", "Value Date", "Loaded On", "EndDt"]
PRICES = ["Settle", "Close", "Last", "Price", "PX_LAST", "SettlPx", "Mark", "Schlusskurs", "EOD"]
NUMBERS = [
    "Volume",
    "Open",
    "High",
    "Open Interest",
    "TotVol",
    "Prev Settle",
    "Chg",
    "Lots",
    "Value",
]
NUMBERS += ["Amount", "Yield", "Margin", "Notional", "Bid", "Trades"]
NAMES = ["Contract", "Ticker", "Symbol", "Instrument", "Sym", "Prod", "ID"]
MONTHS = ["Contract Month", "Month", "MMY", "Delivery", "CURRENT_CONTRACT_MONTH_YR"]


@dataclass
class Layout:
    shape: str = ""
    name: str = ""
    content: bytes = b""
    truth: dict = field(default_factory=dict)  # By kind, series and day.
    answers: dict = field(default_factory=dict)  # By option.
    series: str = ""  # Given from the start.


class Column(NamedTuple):
    header: tuple[str, ...]
    cells: list
    answers: str = ""  # The option to which its letter is the answer.


class Author:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.pick, self.layout = chance.choice, Layout()
        self.kind = self.pick(["settlements", "settlements", "closes"])
        self.known = FUTURES if self.kind == "settlements" else FUNDS
        self.products = chance.sample(self.known, chance.randint(1, len(self.known)))
        self.days = sorted(chance.sample(DAYS, chance.randint(2, 5)), reverse=self.maybe(0.3))
        self.spelling, self.is_book = chance.randrange(3), self.maybe(0.3)
        self.date_format = self.pick(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y", "%Y%m%d"])
        self.month_format = self.pick(["%b %y", "%Y%m", "%Y-%m"])
        self.stem = self.pick(["download", "prices", "export 2024-01-18"])
        self.layout.answers = {
            "--kind": self.kind,
            "--date-order": "mdy" if self.date_format.startswith("%m") else "dmy",
        }

    def maybe(self, share=0.5):
        return self.chance.random() < share

    def write(self):
        shapes = [self.long, self.long, self.wide, self.pairs, self.single, self.keyed]
        shape = self.pick(shapes + [self.generics, self.generics] * (self.kind == "settlements"))
        columns = shape()
        for at, column in enumerate(columns):
            if column.answers:
                letter = chr(ord("A") + at)
                self.layout.answers[column.answers] = letter + "=Main" * (
                    column.answers == "--rows"
                )
        depth = max(len(column.header) for column in columns)
        cells = [[""] * (depth - len(c.header)) + [*c.header, *c.cells] for c in columns]
        rows = [["End of day report"], []] * self.maybe(0.2) + [
            *map(list, zip(*cells, strict=True))
        ]
        if self.is_book:
            sheet = self.pick(["Sheet1", "T_SF", "CL", "Export"])
            content = xlsx([], **{sheet: [[None if c == "" else c for c in row] for row in rows]})
        else:
            separator = self.pick(",;\t")
            content = "\n".join(separator.join(map(str, row)) for row in rows).encode()
        self.layout.shape, self.layout.content = shape.__name__, content
        self.layout.name = f"{self.stem}.{'xlsx' if self.is_book else 'csv'}"
        return self.layout

    def true(self, product, day):
        if product.name:
            self.layout.truth[self.kind, product.name, str(day)] = product.on(day)
        return product.on(day)

    def dated(self, days):
        return [day if self.is_book else day.strftime(self.date_format) for day in days]

    def month(self, product):
        return date(2024, product.month, 1).strftime(self.month_format).upper()

    def dates(self, days):
        """The true ones, with copies of them and with other dates."""
        titles = self.chance.sample(DATES, self.pick([1, 1, 1, 2]))
        columns = [Column((title,), self.dated(days), "--map date") for title in titles]
        for title in self.chance.sample(OTHER_DATES, self.pick([0, 0, 1, 2])):
            near = title in ("Updated", "RunDt", "Settle Date", "Value Date", "Loaded On")
            other = [day + timedelta(1) if near else date(2024, 3, 15) for day in days]
            columns.append(Column((title,), self.dated(other)))
        return columns

    def numbers(self, prices, titles=NUMBERS):
        """Some look just like the prices."""
        return [
            Column((title,), [p + step if step else self.chance.randint(9, 9999) for p in prices])
            for title in self.chance.sample(titles, self.chance.randint(0, 3))
            for step in [self.pick([0, 1.5, -2.25])]
        ]

    def priced(self, prices):
        titles = self.chance.sample(PRICES, self.pick([1, 1, 1, 2]))
        return [Column((title,), prices, "--column") for title in titles] + self.numbers(prices)

    def shuffled(self, items):
        return self.chance.sample(items, len(items)) if self.maybe(0.7) else items

    def long(self):
        futures = self.kind == "settlements"
        others = [p for p in (WHEAT, ULTRA) if futures and self.maybe(0.3)]
        rows = [(p, day, "") for p in self.products + others for day in self.days]
        if with_options := futures and self.maybe(0.3):
            under = self.pick(FUTURES)._replace(name="", price=31)
            rows += [(under, day, self.pick("CP")) for day in self.days]
        products, days, rights = zip(*self.shuffled(rows), strict=True)
        columns = self.dates(days)
        if futures and self.maybe(0.4):
            names = [p.generic if self.spelling else p.root for p in products]
            months = [self.month(p) for p in products]
            columns.append(Column((self.pick(MONTHS),), months, "--map month"))
        else:
            names = [p.spellings[self.spelling] for p in products]
        columns.append(Column((self.pick(NAMES),), names, "--map name"))
        columns += self.priced([self.true(p, d) for p, d in zip(products, days, strict=True)])
        if with_options:
            marks = {
                self.pick(["Put/Call", "PutCall", "C/P", "Option Type"]): list(rights),
                self.pick(["Strike", "StrkPx"]): [4800 if right else "" for right in rights],
                self.pick(["Type", "SecTyp"]): ["OPT" if right else "FUT" for right in rights],
            }
            columns += [
                Column((t,), marks[t]) for t in self.chance.sample([*marks], self.pick([1, 2]))
            ]
        if ULTRA in others or self.maybe(0.2):
            title = self.pick(["Exchange", "Exch", "Currency", "Ccy"])
            cells = [p.exchange if title[0] == "E" else p.currency for p in products]
            columns.append(Column((title,), cells))
        if self.maybe(0.2):
            columns.append(
                Column((self.pick(["Status", "Flag"]),), [self.pick("FP") for _ in days])
            )
        return self.shuffled(columns)

    def wide(self):
        others = [WHEAT] * (self.kind == "settlements" and self.maybe(0.4))
        columns, field = self.dates(self.days), self.pick(["", "", " Close", " Settle"])
        for product in self.products + others:
            name, prices = (
                product.spellings[self.spelling],
                [self.true(product, d) for d in self.days],
            )
            columns.append(Column((name + field,), prices))
            if field and self.maybe():
                columns.append(Column((f"{name} Volume",), [int(p) * 3 for p in prices]))
        return self.shuffled(columns)

    def pairs(self):
        """Each series has dates of its own."""
        columns, title, price = [], self.pick(DATES), self.pick(PRICES[:5])
        numbered, stacked = self.maybe(0.3), self.maybe()
        for at, product in enumerate(self.products):
            days = sorted(self.chance.sample(DAYS, len(self.days)))
            name, prices = product.spellings[self.spelling], [self.true(product, d) for d in days]
            own = f"{title}.{at}" if numbered and at else title
            columns += [
                Column((name, own) if stacked else (own,), self.dated(days)),
                Column((price,) if stacked else (name,), prices),
            ]
        return columns

    def generics(self):
        columns = [Column((self.pick(DATES[:4]),), self.dated(self.days))]
        titles = self.pick(PRICES[:5]), self.pick(MONTHS[:2] + MONTHS[3:]), "PX_VOLUME"
        order = self.chance.sample(range(3), 3) if self.maybe() else self.chance.sample(range(2), 2)
        style = self.pick(["first", "each", "joined"])
        for product in self.shuffled(self.products + [WHEAT] * self.maybe(0.4)):
            prices = [self.true(product, day) for day in self.days]
            cells = prices, [self.month(product)] * len(prices), [int(p) * 3 for p in prices]
            for at in order:
                above = product.generic if style == "each" or at == order[0] else ""
                joined = (f"{product.generic} {titles[at]}",)
                columns.append(
                    Column(joined if style == "joined" else (above, titles[at]), cells[at])
                )
        return columns

    def _one(self):
        product = self.products[0]
        self.layout.answers["--series"] = product.name
        self.stem = product.name if self.maybe() else self.stem
        return product

    def single(self):
        product = self._one()
        prices = [self.true(product, day) for day in self.days]
        return self.shuffled(self.dates(self.days) + self.priced(prices))

    def keyed(self):
        """One series is wanted, and only the desk's own word tells its rows from another's."""
        product, apart = self._one(), self.maybe(0.3)
        self.layout.series = product.name
        other = product._replace(name="", price=product.price + 50)
        days = [d for d in DAYS if d not in self.days] if apart else self.days
        rows = self.shuffled([(product, d) for d in self.days] + [(other, d) for d in days])
        keys = ["Main" if p.name else "Other" for p, _ in rows]
        keys = [key.upper() for key in keys] if self.maybe() else keys
        key = Column((self.pick(["Book", "Leg", "Prod", "Name"]),), keys, "--rows")
        prices = [self.true(p, day) for p, day in rows]
        return self.shuffled([*self.dates([day for _, day in rows]), key, *self.priced(prices)])
