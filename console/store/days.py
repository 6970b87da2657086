"""An input's day as it is stored: ISO text, which sorts by date, and empty if it has none."""

from datetime import date

from console.calculation.model.inputs import UNDATED

StoredDay = str  # Whole columns keep this form, since a million dates would be slow to make.


def stored(day: date) -> StoredDay:
    return "" if day == UNDATED else day.isoformat()


def parsed(text: StoredDay) -> date:
    return date.fromisoformat(text) if text else UNDATED
