"""What is said of a day whose published level was lost in a restore."""

from collections.abc import Iterable
from datetime import date

from console.store import lost_levels
from console.store.lost_levels import LostLevel
from console.store.published import Level
from console.store.workspace import Workspace
from console.tables import Table
from console.wording import count

AGAIN, LOST = "published again", "lost in a restore"


class Lost:
    def __init__(
        self, ws: Workspace, index: str, first: date, last: date, as_of: date = date.max
    ) -> None:
        self.by_day: dict[tuple[str, date], list[LostLevel]] = {}
        for x in lost_levels.between(ws, index, first, last, as_of):
            self.by_day.setdefault((x.series, x.day), []).append(x)

    def notes(self, series: str, day: date, request: int) -> list[str]:
        """Of the version that a request published. The backup's own version stands again."""
        said = (
            f"{AGAIN if request > x.after_request else 'in force again'} after a restore, "
            f"which lost {_what(x)}"
            for x in self.by_day.get((series, day), ())
        )
        return list(dict.fromkeys(said))

    def in_review(self, levels: Iterable[Level]) -> tuple[list[str], dict[str, Table]]:
        """What the approver of these levels is told."""
        pairs = [(new, x) for new in levels for x in self.by_day.get((new.series, new.day), ())]
        if not pairs:
            return [], {}
        differing = [(new, x) for new, x in pairs if new.level != x.level]
        new, x = (differing or pairs)[0]
        days = count(len({new.day for new, _ in pairs}), "day")
        sentence = (
            f"It publishes {days} again after a restore. For {x.series} on {x.day} the restore "
            f"lost {_what(x)}, and this request has "
            f"{'no level' if new.level is None else f'{new.level:f}'}."
        )
        table = Table(
            ("date", "index", "lost_level", "level", "approved_by", "approved_at", "lost_at"),
            [
                (x.day, x.series, x.level, new.level, x.approved_by, x.approved_at, x.lost_at)
                for new, x in pairs
            ],
        )
        return [sentence], {"Published before a restore": table}


def _what(x: LostLevel) -> str:
    return "its cancellation" if x.level is None else f"the level {x.level:f}"
