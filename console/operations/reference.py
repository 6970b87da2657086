"""Calendars and contract dates: the library's and the rules', under the imported overrides."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cache

from console.calculation.inputs import Sources
from console.importing.values import LastTrade
from console.market.exchange_days import library_calendar, library_edition
from console.market.reference import Reference
from console.market.table import markets
from console.store import inputs
from console.store import reference as stored
from console.store.workspace import Workspace


def standard(ws: Workspace, calendars: Iterable[str], roots: Iterable[str]) -> Reference:
    """Without overrides. The workspace's copy of a calendar is quicker than the library."""
    return Reference(
        {
            name: stored.calendar(ws, name, library_edition()) or library_calendar(name)
            for name in calendars
        },
        {root: markets()[root] for root in roots},
    )


def overridden(ws: Workspace, reference: Reference, as_of: int) -> Reference:
    calendars, announced = dict(reference.calendars), {}
    overrides = Sources(tuple(reference.markets), tuple(calendars), ()).overrides
    for key, rows in inputs.values(ws, overrides, as_of):
        if key.kind == "holidays":
            statuses = {date.fromisoformat(day): status for day, status in rows}
            calendars[key.name] = calendars[key.name].overridden(statuses)
        else:
            announced[key.name, key.field] = date.fromisoformat(rows[0][1])
    return replace(reference, calendars=calendars, announced=announced)


def last_trade_dates(ws: Workspace) -> LastTrade:
    """Loads a market's calendar only when one of its contracts is asked about."""

    @cache
    def of_market(root: str) -> Reference:
        reference = standard(ws, [markets()[root].calendar], [root])
        return overridden(ws, reference, inputs.latest_batch(ws))

    return cache(lambda contract: of_market(contract.root).last_trade(contract))
