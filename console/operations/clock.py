"""The one place that asks the time."""

from datetime import UTC, date, datetime


def now() -> datetime:
    return datetime.now(UTC)


def today() -> date:
    return now().astimezone().date()


def timestamp() -> str:
    return now().strftime("%Y-%m-%dT%H:%M:%SZ")
