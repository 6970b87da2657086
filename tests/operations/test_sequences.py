"""Whatever people do, in whatever order, the records hold."""

import shutil
from contextlib import suppress
from datetime import date
from pathlib import Path
from tempfile import mkdtemp

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from console.errors import ConsoleError
from console.market.exchange_days import library_calendar
from console.operations.access.session import Session
from console.operations.audit import trail
from console.operations.exceptions import alerts, disruptions, interventions, proposals
from console.operations.indices import definitions
from console.operations.runs import runs
from console.operations.sign_off import approvals, restatements, submissions
from console.operations.today import today
from console.store import published, requests
from console.store.workspace import Workspace
from tests.office import Office
from tests.support import PASSWORD

INDEX = "SOF1VGS0"
DAYS = st.sampled_from([date(2017, 12, d) for d in (14, 15, 18, 19, 20, 21, 22, 27, 28)])
PRICES = st.sampled_from([3500, 3520.5, 3560, 35000, 0])
USERS = st.sampled_from(["operator", "admin", "approver"])
APPROVERS = st.sampled_from(["approver", "approver", "admin", "operator", None])


class Desk(RuleBasedStateMachine):
    def __init__(self, template, seen):
        super().__init__()
        folder = Path(mkdtemp(dir=template.parent))
        self.ws = Workspace.open(shutil.copyfile(template, folder / "copy.db"))
        self.office, self.seen, self.rows = Office(self.ws, folder), seen, {}
        self.signed = published.versions(self.ws, INDEX)

    def request(self, user, make, approver):
        """Most requests are put to an approver at once, or few would ever be carried out."""
        with suppress(ConsoleError):
            make(Session(self.ws, user))
            if approver:
                self.approve(approver, -1)

    @rule(on=DAYS, price=PRICES)
    def import_a_price(self, on, price):
        self.office.prices({on.day: price})

    @rule(price=PRICES, decline=st.booleans(), user=USERS, approver=APPROVERS)
    def do_the_next_day(self, price, decline, user, approver):
        last = published.last_day(self.ws, INDEX)
        on = library_calendar("XEUR").after(last)
        self.office.give("settlements", f"{on},VGH2018,{price}")
        self.decide_on_restating(user, approver, decline)
        self.submit(user, approver)

    @rule(approver=APPROVERS, user=USERS)
    def submit(self, user, approver):
        self.office.run()
        alerts.acknowledge_index(self.office.operator, INDEX, "Checked")
        self.request(user, lambda session: submissions.submit(session, [INDEX]), approver)

    @rule(approver=APPROVERS, user=USERS, on=DAYS, price=PRICES, kind=st.integers(0, 5))
    def change(self, user, approver, on, price, kind):
        make = (
            lambda: proposals.estimate(self.ws, INDEX, on, "VGH8", str(price)),
            lambda: proposals.override(self.ws, "VGH8", on, str(price or "none")),
            lambda: proposals.suspension(self.ws, INDEX, on, lift=not price),
            lambda: proposals.holiday("XEUR", on, "closed" if price else "open"),
            lambda: proposals.withdrawal(self.ws, on.day % 4 + 1),
            lambda: proposals.roll_change(self.ws, INDEX, "VGH8", on),
        )[kind]
        self.request(user, lambda session: interventions.request(session, make(), "Why"), approver)

    @rule(approver=APPROVERS, user=USERS, decline=st.booleans())
    def decide_on_restating(self, user, approver, decline):
        decide = restatements.rerun_and_request
        self.request(user, lambda session: decide(session, INDEX, "Why", decline=decline), approver)

    @rule(approver=APPROVERS, on=st.none() | DAYS)
    def redefine(self, approver, on):
        change = (INDEX, INDEX, ["parameters.chain=unrounded"], "Why", on)
        self.request("operator", lambda session: definitions.derive(session, *change), approver)

    @rule(approver=APPROVERS, on=DAYS)
    def disrupt(self, approver, on):
        number = disruptions.record(self.office.operator, "early_closure", "VG", on, on, "Halt")
        self.request(
            "operator", lambda s: disruptions.request_no_effect(s, number, "Why"), approver
        )

    @rule(on=DAYS, price=PRICES)
    def try_a_scenario(self, on, price):
        runs.run(self.office.operator, [INDEX], what_if=[f"VGH8@{on}={price}"])

    @rule(user=USERS, which=st.integers(0, 3))
    def approve(self, user, which):
        if waiting := requests.pending(self.ws):
            request = waiting[which % len(waiting)]
            with suppress(ConsoleError):
                approvals.approve(Session(self.ws, user), {request.id: None}, PASSWORD)
                self.seen.add(request.kind)
                new = set(now := published.versions(self.ws, INDEX)) - set(self.signed)
                assert all(level.by.request == request.id for level in new)
                self.signed = now
                if new:  # The whole published series is then that of one run.
                    run = self.office.levels(run=new.pop().by.run)
                    assert all(run[on] == x[0] for on, x in self.office.published().items())

    @rule(user=USERS)
    def reject(self, user):
        for request in requests.pending(self.ws)[:1]:
            with suppress(ConsoleError):
                approvals.reject(Session(self.ws, user), request.id, "No")

    @invariant()
    def only_an_approval_changes_published_levels(self):
        assert published.versions(self.ws, INDEX) == self.signed

    @invariant()
    def a_second_person_approved(self):
        for request in requests.newest_first(self.ws):
            if request.is_approved:
                assert request.decision.user in {"approver", "admin"} - {request.user}

    @invariant()
    def nothing_recorded_disappears(self):
        for (table,) in self.ws.rows("SELECT name FROM sqlite_master WHERE type = 'table'"):
            rows = set(self.ws.rows(f"SELECT * FROM {table}"))
            assert rows >= self.rows.get(table, set())
            self.rows[table] = rows

    def teardown(self):
        with self.ws:
            assert trail.verify(self.ws) == []
            assert len(today.board(self.ws, date(2017, 12, 22))) == 5


def test_random_sequences_of_operations(signed):
    seen = set()
    run_state_machine_as_test(
        lambda: Desk(signed.ws.path, seen),
        settings=settings(max_examples=40, stateful_step_count=40),
    )
    assert seen >= {"sign_off", "restatement", "no_restatement", "estimate", "withdrawal"}
