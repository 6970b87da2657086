"""The one place that asks the time."""

from datetime import UTC, date, datetime

from console.store.workspace import Workspace


def now() -> datetime:
    return datetime.now(UTC)  # noqa: TID251


def today() -> date:
    return now().astimezone().date()


def today_in(ws: Workspace) -> date:
    """The demo has its own day, whatever the clock says."""
    demo_day = ws.property_called("demo_day")
    return date.fromisoformat(demo_day) if demo_day else today()


def working_limit(ws: Workspace) -> date:
    """The last day that can have prices."""
    return max(today(), today_in(ws))


def timestamp() -> str:
    return now().strftime("%Y-%m-%dT%H:%M:%SZ")


def age(day: date) -> int:
    """In calendar days."""
    return (today() - day).days
