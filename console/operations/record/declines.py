"""The decisions not to restate, and the published levels that each left as they were."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from console.market.calendars import to_days
from console.operations.record.differences import Difference
from console.store import batches, blobs, inputs, pins, requests
from console.store.inputs import Hidden
from console.store.requests import Request
from console.store.workspace import Workspace

NOT_RESTATED = "not restated"
Spans = dict[str, list[list[str]]]  # By series, the first and last day of each unbroken stretch.

_VALUES_LOOKED_AT = 50


@dataclass(frozen=True)
class Decline:
    request: Request
    spans: dict[str, list[tuple[date, date]]]
    stands: bool  # False once it was reversed, or its inputs were put back.

    def covers(self, series: str, day: date) -> bool:
        spans = self.spans.get(series, [])
        at = bisect_right(spans, (day, date.max))
        return bool(at) and day <= spans[at - 1][1]


def spans_of(difference: Difference) -> Spans:
    """For a request to keep, since a decline may be of thousands of days."""
    spans = {}
    for name, days in difference.days.items():
        every = np.union1d(difference.old[name].series.days, difference.new[name].series.days)
        breaks = np.flatnonzero(np.diff(every.searchsorted(to_days(days))) > 1).tolist()
        ends = zip([0, *(at + 1 for at in breaks)], [*breaks, len(days) - 1], strict=True)
        spans[name] = [[str(days[first]), str(days[last])] for first, last in ends]
    return spans


def of_index(ws: Workspace, index: str, as_of: date = date.max) -> list[Decline]:
    """Oldest first."""
    history = pins.history(ws, index, as_of)
    made = (requests.find(ws, number) for number, _ in history)
    pin = pins.load(ws, history[-1][1]) if history else frozenset()
    return [
        Decline(request, _spans(ws, request), _stands(ws, request, pin, as_of))
        for request in made
        if request and request.proposal["hidden"]
    ]


def _spans(ws: Workspace, request: Request) -> dict[str, list[tuple[date, date]]]:
    spans: Spans | None = request.proposal.get("not_restated")
    if spans is None:  # Format 1 has them only in what the approver was shown.
        spans = {}
        for series, day in _reviewed_days(ws, request):
            spans.setdefault(series.rpartition(".")[2], []).append([day, day])
    day_of = date.fromisoformat
    return {name: [(day_of(a), day_of(b)) for a, b in own] for name, own in spans.items()}


def _reviewed_days(ws: Workspace, request: Request) -> Iterator[tuple[str, str]]:
    if request.decision and request.decision.review_id:
        _, *rows = blobs.get_json(ws, request.decision.review_id)["tables"]["Old and new levels"]
        yield from ((series, day) for series, day, *_ in rows)


def _stands(ws: Workspace, request: Request, pin: frozenset[Hidden], as_of: date) -> bool:
    """Whether the index is still kept from any value that the request hid."""
    batch, own = batches.latest_at(ws, as_of), sorted(pins.read(request.proposal["hidden"]) & pin)
    for key, day, _ in own[:_VALUES_LOOKED_AT]:
        known = [v for v in inputs.versions(ws, key, day, day) if v.batch <= batch]
        seen = [v.value for v in known if (key, day, v.batch) not in pin]
        if known[-1].value != (seen[-1] if seen else None):
            return True
    return len(own) > _VALUES_LOOKED_AT
