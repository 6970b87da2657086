"""Open alerts, and acknowledging warnings."""

from collections.abc import Sequence

from console.errors import ConsoleError
from console.operations import indices
from console.operations.session import Session, required_reason
from console.tables import Table
from console.store import alerts, audit, runs
from console.store.alerts import Alert
from console.store.workspace import Stamp, Workspace
from console.wording import count


def current(ws: Workspace, index: str | None = None) -> list[Alert]:
    """The alerts of the latest runs. One that a rerun no longer finds is cured."""
    names = indices.ids(ws) if index is None else [indices.get(ws, index).id]
    latest = (runs.latest(ws, name) for name in names)
    return [alert for run in latest if run for alert in alerts.of_run(ws, run)]


def still_open(found: Sequence[Alert]) -> list[Alert]:
    return [alert for alert in found if alert.acknowledgement is None]


def table(found: Sequence[Alert]) -> Table:
    return Table(
        ("id", "index", "date", "rule", "severity", "series", "message"),
        [(a.id, a.index, a.day, a.rule, a.severity, a.series, a.message) for a in found],
    )


def acknowledge(session: Session, ids: Sequence[int], reason: str) -> int:
    ws, reason = session.ws, required_reason(reason)
    with session.acting() as stamp:
        names = {alert.index for alert in alerts.get(ws, ids)}
        known = {alert.id: alert for name in names for alert in current(ws, name)}
        for alert_id in ids:
            alert = known.get(alert_id)
            if alert is None:
                raise ConsoleError(f"No latest run has alert {alert_id}. See the open alerts.")
            if alert.blocking:
                raise ConsoleError(
                    f"Alert {alert_id} is blocking, so it can only be cured. {alert.message}"
                )
            if alert.acknowledgement:
                raise ConsoleError(
                    f"Alert {alert_id} was acknowledged by {alert.acknowledgement.user} already. "
                    "Leave it out."
                )
        return _acknowledge(ws, stamp, [known[alert_id] for alert_id in dict.fromkeys(ids)], reason)


def acknowledge_index(session: Session, index: str, reason: str) -> int:
    """All of an index's open warnings. Blocking alerts are skipped."""
    ws, reason = session.ws, required_reason(reason)
    with session.acting() as stamp:
        warnings = [alert for alert in still_open(current(ws, index)) if not alert.blocking]
        return _acknowledge(ws, stamp, warnings, reason)


def _acknowledge(ws: Workspace, stamp: Stamp, warnings: list[Alert], reason: str) -> int:
    if warnings:
        ids = [alert.id for alert in warnings]
        alerts.acknowledge(ws, stamp, ids, reason)
        subject = ", ".join(sorted({alert.index for alert in warnings}))
        summary = f"Acknowledged {count(len(ids), 'warning')}: {reason}"
        audit.record(ws, stamp, "acknowledge", subject, summary, alerts=ids)
    return len(warnings)
