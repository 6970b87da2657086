"""The shipped table of futures markets."""

import csv
from collections.abc import Mapping
from functools import cache

from console.market.contracts import Market
from console.paths import resource


@cache
def _rows() -> list[dict[str, str]]:
    with resource("markets.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def markets() -> Mapping[str, Market]:
    return {
        row["root"]: Market(**{key: value for key, value in row.items() if key != "aliases"})
        for row in _rows()
    }


@cache
def roots_by_spelling() -> Mapping[str, str]:
    return {name: row["root"] for row in _rows() for name in [row["root"], *row["aliases"].split()]}
