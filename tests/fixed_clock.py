"""The time that the product is told during tests. The shipped program has no such switch."""

import os
from datetime import UTC, datetime

VARIABLE = "INDEX_CONSOLE_TEST_CLOCK"
MODULE = "console.operations.access.clock"
_DEFAULT = "2026-12-21T12:00"


def now():
    """A date, or a date and a time, in the local zone unless it has an offset. It stands still."""
    return datetime.fromisoformat(os.environ.get(VARIABLE) or _DEFAULT).astimezone(UTC)
