"""Alerts and their acknowledgements. Runs that find the same thing share one alert."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from console.calculation.results import Finding
from console.store import blobs
from console.store.runs import Run
from console.store.workspace import Stamp, Workspace


class Acknowledgement(NamedTuple):
    reason: str
    together: int  # How many warnings were acknowledged in that one action.
    user: str
    at: str


@dataclass(frozen=True)
class Alert:
    id: int
    index: str
    day: date
    rule: str
    blocking: bool
    series: str
    message: str
    acknowledgement: Acknowledgement | None

    @property
    def severity(self) -> str:
        return "blocking" if self.blocking else "warning"


def ids_for(ws: Workspace, index: str, findings: Iterable[Finding]) -> list[int]:
    """The findings' alerts, which are added where they are new."""
    ids = []
    for f in findings:
        identity = json.dumps([index, str(f.day), f.rule, f.series, f.blocking, f.numbers])
        fingerprint = hashlib.sha256(identity.encode()).hexdigest()[:32]
        ids.append(
            ws.value("SELECT id FROM alerts WHERE fingerprint = ?", fingerprint)
            or ws.append(
                "alerts",
                index_id=index,
                day=str(f.day),
                rule=f.rule,
                blocking=f.blocking,
                series=f.series,
                message=f.message,
                fingerprint=fingerprint,
            )
        )
    return ids


def get(ws: Workspace, ids: Sequence[int]) -> list[Alert]:
    rows = ws.rows(
        "SELECT id, index_id, day, rule, blocking, series, message, reason, together, user, at "
        "FROM alerts LEFT JOIN acknowledgements ON alert_id = id "
        "WHERE id IN (SELECT value FROM json_each(?)) ORDER BY day, rule, series, id",
        json.dumps(ids),
    )
    return [
        Alert(
            *(alert_id, index, date.fromisoformat(day), rule, bool(blocking), series, message),
            Acknowledgement(*acknowledged) if acknowledged[1] else None,
        )
        for alert_id, index, day, rule, blocking, series, message, *acknowledged in rows
    ]


def of_run(ws: Workspace, run: Run) -> list[Alert]:
    return get(ws, blobs.get_json(ws, run.alerts_id))


def acknowledge(ws: Workspace, stamp: Stamp, ids: Sequence[int], reason: str) -> None:
    ws.append_many(
        "acknowledgements",
        ("alert_id", *Acknowledgement._fields),
        ((alert, reason, len(ids), *stamp) for alert in ids),
    )
