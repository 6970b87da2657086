"""Approvals: the requests, and all that approving the chosen ones would sign."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QScrollArea

from console.gui.desk import Desk
from console.gui.dialogs.form import Form
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import button, column, label, line, panel, show_text, split
from console.gui.widgets.table import TableView
from console.gui.widgets.table_model import displayed
from console.gui.widgets.tabs import TableTabs
from console.operations import approvals
from console.operations.approvals import Review
from console.store.requests import Request
from console.tables import Table
from console.wording import count


class ApprovalsScreen(Screen):
    title = "Approvals"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._wanted: object = None
        self._requests: list[tuple[Request, str]] = []
        self._reviews: list[Review] = []
        self._closed = QCheckBox("Show decided")
        self.table = TableView("Requests", "Nothing is waiting for approval.", wide="summary")
        self._verdict, self._unusual = label(wrap=True), label("", "warn", wrap=True)
        self._notes = QScrollArea(widgetResizable=True)
        self._notes.setFrameShape(QScrollArea.Shape.NoFrame)
        self._notes.setWidget(self._unusual)
        self.tabs = TableTabs()
        self._approve = button("Approve…", self._ask_to_approve, "primary")
        self._reject = button("Reject…", self._ask_to_reject)
        review = panel(column(self._verdict, self._notes, self.tabs, grow=self.tabs))
        body = split("approvals", self.table, review, 30, across=False)
        self.arrange([self._closed], [self._reject, self._approve], body, grow=body)
        self._closed.toggled.connect(self._fill)
        self.table.picked.connect(self._read_reviews)

    def focus_on(self, subject: object) -> None:
        self._wanted = subject

    def refresh(self) -> None:
        self.desk.read(self, approvals.all_requests, self._show)

    def _show(self, requests: list[tuple[Request, str]]) -> None:
        self._requests = requests
        self._fill()

    def _fill(self) -> None:
        found = [(r, s) for r, s in self._requests if self._closed.isChecked() or not r.decision]
        rows = [(r.id, r.index, state, r.summary, r.user, r.at) for r, state in found]
        columns = ("id", "index", "state", "summary", "requested_by", "at")
        self.table.show_table(Table(columns, rows), [request for request, _ in found])
        if self._wanted:
            self.table.select([r for r, _ in found if r.id == self._wanted])
        elif not self.table.selected():
            self.table.select([r for r, s in found if s == "waiting" and r.user != self.desk.user])
        self._wanted = None
        self.table.select_first()

    def _read_reviews(self) -> None:
        numbers = [request.id for request in self.table.selected()]
        self._approve.setEnabled(False)  # Until what it would sign is on the screen.
        self._reject.setEnabled(False)
        self.desk.read(
            self,
            lambda ws: [approvals.review(ws, n) for n in numbers],
            self._show_reviews,
            "review",
        )

    def _show_reviews(self, reviews: list[Review]) -> None:
        self._reviews = reviews
        notes = [
            f"•  {review.request.index}: {displayed(note)}"
            for review in reviews
            for note in filter(None, [_reason(review.request), *review.contents.unusual])
        ]
        self._unusual.setText("\n".join(notes))
        self._notes.setVisible(bool(notes))
        self._notes.setFixedHeight(min(self._unusual.heightForWidth(self.table.width()), 130))
        self.tabs.show_tables(approvals.combined(reviews))
        obstacle = next(filter(None, map(self._obstacle, reviews)), None)
        calm = "" if notes or not reviews else "Nothing unusual since the last approval."
        show_text(self._verdict, *(obstacle or (calm, "good")))
        self._approve.setEnabled(bool(reviews) and not obstacle)
        self._approve.setText(f"Approve {len(reviews):,}…" if len(reviews) > 1 else "Approve…")
        own = bool(reviews) and reviews[0].request.user == self.desk.user
        self._reject.setText("Withdraw…" if own else "Reject…")
        single = len(reviews) == 1 and not reviews[0].request.decision
        self._reject.setEnabled(single and self.desk.may("operator" if own else "approver"))

    def _obstacle(self, review: Review) -> tuple[str, str] | None:
        request = review.request
        if decision := request.decision:
            when = f"{decision.outcome} by {decision.user} at {decision.at}. {decision.reason}"
            return displayed(f"Request {request.id} was {when}"), "info"
        if review.outdated:
            return f"Request {request.id} cannot be approved. {review.outdated}", "bad"
        if request.user == self.desk.user:
            return f"Request {request.id} is your own, so somebody else approves it.", "info"
        return None if self.desk.may("approver") else ("Only an approver can approve.", "info")

    def _ask_to_approve(self) -> None:
        reviews, password = self._reviews, line("Password", secret=True)
        text = "\n".join(f"{review.request.summary}." for review in reviews[:8])
        title = f"Approve {count(len(reviews), 'request')}"
        form = Form(self, self.desk, title, text, {"Your password": password}, "Approve")

        def confirm() -> None:
            typed = password.text()
            password.clear()
            form.perform(
                lambda session: approvals.approve(
                    session, {review.request.id: review.digest for review in reviews}, typed
                ),
                lambda done: self.desk.tell(f"Approved {count(len(done), 'request')}."),
            )

        form.on_confirm(confirm)

    def _ask_to_reject(self) -> None:
        request, reason = self._reviews[0].request, line("Reason")
        verb = self._reject.text().rstrip("…")
        title = f"{verb} request {request.id}"
        form = Form(self, self.desk, title, f"{request.summary}.", {"Reason": reason}, verb)
        form.on_confirm(
            lambda: form.perform(
                partial(approvals.reject, request_id=request.id, reason=reason.text()),
                lambda outcome: self.desk.tell(f"Request {request.id} is {outcome}."),
            )
        )


def _reason(request: Request) -> str:
    return request.reason and f"Reason given: {request.reason}"
