"""Charts: an index or one of its quantities, with rolls and alerts marked."""

from datetime import date
from functools import partial

from console.gui.desk import Desk
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import Choice, Item, button, label
from console.gui.widgets.plot import Plot
from console.market.calendars import to_days
from console.operations import charts
from console.operations.charts import Chart
from console.store.runs import Run
from console.wording import figure

_RANGES = {"1M": 31, "3M": 92, "1Y": 366, "5Y": 1827, "All": None}
_HINT = "Shaded: back-tested. Drag to pan, scroll to zoom, click a day to explain it."


class ChartsScreen(Screen):
    title = "Charts"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._runs: dict[str, Run] = {}
        self._wanted: Run | None = None
        self._chart: Chart | None = None
        self.run, self.node = Choice("Run"), Choice("Series")
        self.plot, self._readout = Plot(), label("", "muted", wrap=True)
        ranges: list[Item] = [
            button(name, partial(self.plot.show_last, days), "compact")
            for name, days in _RANGES.items()
        ]
        self.arrange([self.run, self.node], ranges, self.plot, self._readout, grow=self.plot)
        self.run.activated.connect(self._read_chart)
        self.node.activated.connect(self._draw)
        self.plot.hovered.connect(self._read_out)
        self.plot.clicked.connect(self._explain)

    def focus_on(self, subject: object) -> None:
        self._wanted = subject if isinstance(subject, Run) else None

    def refresh(self) -> None:
        self.desk.read(self, charts.latest_runs, self._show_runs)

    def _show_runs(self, latest: list[Run]) -> None:
        self._runs = {run.index: run for run in latest}
        wanted, self._wanted = self._wanted, None
        name = wanted.index if wanted else ""
        if wanted and wanted not in latest:
            name = f"{wanted.index}, {'scenario' if wanted.scenario else 'run'} {wanted.id}"
            self._runs[name] = wanted
        self.run.offer(list(self._runs), name)
        self._read_chart()

    def _read_chart(self) -> None:
        if run := self._runs.get(self.run.currentText()):
            self.desk.read(self, lambda ws: charts.chart(ws, run), self._show_chart, "chart")
        else:
            self._readout.setText("There is nothing to chart until an index is calculated.")

    def _show_chart(self, chart: Chart) -> None:
        self._chart = chart
        self.node.offer(list(chart.series))
        self._draw()

    def _draw(self) -> None:
        if chart := self._chart:
            name = self.node.currentText()
            approved = (
                chart.published if name == chart.run.index and not chart.run.scenario else None
            )
            shown = name if approved is None else "Not approved"
            self.plot.draw(shown, chart.series[name], approved, chart.live_date)
            self.plot.mark(
                "Roll", [event.day for event in chart.calculation.events], "o", "muted", 5
            )
            self.plot.mark("Alert", [event.day for event in chart.alerts], "t1", "bad", 10)
            self._readout.setText(_HINT)

    def _read_out(self, day: date) -> None:
        if chart := self._chart:
            value = figure(self.plot.series.latest(to_days([day])).values[0])
            notes = [e.text for e in (*chart.calculation.events, *chart.alerts) if e.day == day]
            self._readout.setText("   ".join([f"{day:%a} {day}", value, *notes[:1]]))

    def _explain(self, day: date) -> None:
        if self._chart:
            self.desk.go("Runs", (self._chart.run, day))
