"""A doubted value among its own history, its usual range, its neighbours and a second source."""

from console.gui import theme
from console.gui.widgets.plot import Curve, Marks, Pane, Plot
from console.market.calendars import to_dates
from console.operations.cases.details import Picture


class CaseChart(Plot):
    def __init__(self) -> None:
        super().__init__("This case is of no single input, so there is nothing to draw.")

    def show_picture(self, picture: Picture | None) -> None:
        self.draw([])  # Or else the last case's period would be kept.
        if picture is None:
            return
        muted, (key, day) = theme.colour("muted"), picture.seen
        curves = [
            Curve(str(key), picture.values, theme.line_colour(0)),
            Curve("Usual range" * bool(len(picture.low.days)), picture.low, muted, dashed=True),
            Curve("", picture.high, muted, dashed=True),
            *(
                Curve(name, own, theme.line_colour(at))
                for at, (name, own) in enumerate(picture.neighbours.items(), start=1)
            ),
        ]
        there = len(picture.values.between(day, day).days)
        marks = [Marks("In doubt" if there else "Missing", [day], "o" if there else "x", "bad", 11)]
        if len((second := picture.second_source).days):
            marks.append(Marks("Second source", to_dates(second.days), "d", "good", 8, second))
        self.draw(
            [Pane("", curves, marks, headroom=True)],
            None,
            "Other series are scaled to meet it the day before" * bool(picture.neighbours),
        )
