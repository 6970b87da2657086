"""Runs: what each was made from, and its levels."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from console import __version__
from console.calculation.results import Levels
from console.store import blobs
from console.store.workspace import Stamp, Workspace


@dataclass(frozen=True)
class Run:
    id: int
    index: str
    definition_id: int
    scenario: dict[str, Any]  # The parameters that were set. Empty for an official run.
    as_of: int
    reference_id: int
    to: date
    last_day: date | None
    last_level: Decimal | None
    blocked_on: date | None
    levels_id: int
    alerts_id: int
    software: str
    user: str
    at: str

    @property
    def status(self) -> str:
        return "blocked" if self.blocked_on else "complete"


def _select(ws: Workspace, condition: str, *parameters: object) -> list[Run]:
    def day(text: str | None) -> date | None:
        return date.fromisoformat(text) if text else None

    return [
        replace(
            Run(*row),
            scenario=json.loads(row[3]),
            to=date.fromisoformat(row[6]),
            last_day=day(row[7]),
            last_level=row[8] and Decimal(row[8]),
            blocked_on=day(row[9]),
        )
        for row in ws.rows(f"SELECT * FROM runs {condition}", *parameters)
    ]


def find(ws: Workspace, run_id: int) -> Run | None:
    return next(iter(_select(ws, "WHERE id = ?", run_id)), None)


def get(ws: Workspace, run_id: int) -> Run:
    return _select(ws, "WHERE id = ?", run_id)[0]


def latest(ws: Workspace, index: str) -> Run | None:
    """The latest run that is not a scenario."""
    condition = "WHERE index_id = ? AND scenario = '{}' ORDER BY id DESC LIMIT 1"
    return next(iter(_select(ws, condition, index)), None)


def newest_first(ws: Workspace) -> list[Run]:
    return _select(ws, "ORDER BY id DESC")


def add(
    ws: Workspace,
    stamp: Stamp,
    index: str,
    levels: Mapping[str, Levels],
    alert_ids: list[int],
    *,
    definition_id: int,
    scenario: Mapping[str, object],
    as_of: int,
    reference_id: int,
    to: date,
    blocked_on: date | None,
) -> Run:
    last_day = max(levels[index], default=None)
    years = {series: _put_years(ws, values) for series, values in levels.items()}
    run_id = ws.append(
        "runs",
        index_id=index,
        definition_id=definition_id,
        scenario=json.dumps(scenario, default=str),
        as_of=as_of,
        reference_id=reference_id,
        to_day=str(to),
        last_day=last_day and str(last_day),
        last_level=last_day and f"{levels[index][last_day]:f}",
        blocked_on=blocked_on and str(blocked_on),
        levels_id=blobs.put_json(ws, years),
        alerts_id=blobs.put_json(ws, alert_ids),
        software=__version__,
        **stamp._asdict(),
    )
    return get(ws, run_id)


def _put_years(ws: Workspace, levels: Levels) -> list[int]:
    """A blob a year, which runs share: a daily run adds only the current year's."""
    return [
        blobs.put_json(ws, {str(day): str(levels[day]) for day in days})
        for _, days in groupby(levels, key=lambda day: day.year)
    ]


def levels(ws: Workspace, run: Run) -> dict[str, Levels]:
    """The levels of the index and of the series published with it."""
    return {
        series: {
            date.fromisoformat(day): Decimal(level)
            for year in years
            for day, level in blobs.get_json(ws, year).items()
        }
        for series, years in blobs.get_json(ws, run.levels_id).items()
    }
