"""Days and times as they are stored: ISO text, which sorts as they do."""

from datetime import UTC, date, datetime

from console.calculation.model.inputs import UNDATED

StoredDay = str  # Whole columns keep this form, since a million dates would be slow to make.


def stored(day: date) -> StoredDay:
    """Empty for an input that has no day."""
    return "" if day == UNDATED else day.isoformat()


def parsed(text: StoredDay) -> date:
    return date.fromisoformat(text) if text else UNDATED


def until(as_of: date) -> str:
    """The last timestamp that counts: a time, or else the end of a day in UTC."""
    if isinstance(as_of, datetime):
        return as_of.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    return f"{as_of}T23:59:59Z"
