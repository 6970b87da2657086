"""The shipped table of futures markets."""

import csv
from collections.abc import Mapping
from dataclasses import fields
from functools import cache
from typing import Any

from console.market.contracts import Market
from console.paths import resource


@cache
def _rows() -> list[dict[str, str]]:
    with resource("markets.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _typed(kind: Any, text: str) -> Any:
    return text == "yes" if kind is bool else kind(text)


@cache
def markets() -> Mapping[str, Market]:
    return {
        row["root"]: Market(*(_typed(field.type, row[field.name]) for field in fields(Market)))
        for row in _rows()
    }


@cache
def roots_by_spelling() -> Mapping[str, str]:
    return {name: row["root"] for row in _rows() for name in [row["root"], *row["aliases"].split()]}
