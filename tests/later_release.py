"""A later release, simulated by changing what this one knows."""

from dataclasses import replace

from console.market import exchange_days
from console.market.table import markets
from tests.support import day


def library_closes(monkeypatch, calendar, *days):
    real, more = exchange_days.library_days, set(map(day, days))

    def changed(name):
        return real(name).without(frozenset(more)) if name == calendar else real(name)

    monkeypatch.setattr(exchange_days, "library_days", changed)
    monkeypatch.setattr(exchange_days, "library_edition", lambda: f"with {days}")


def table_says(monkeypatch, root, **facts):
    monkeypatch.setitem(markets(), root, replace(markets()[root], **facts))
