from console.operations.exceptions import alerts, proposals
from console.operations.runs import intraday
from console.operations.today import today
from console.operations.today.standing import Stage
from console.store.workspace import Workspace
from tests.office import Office, texts
from tests.support import day

NEXT = day("2017-12-21")


def standing(office, on=NEXT):
    return today.board(office.ws, on)[0]


def test_a_day_goes_through_its_stages(signed):
    waiting = standing(signed)
    assert (waiting.stage, waiting.is_current, waiting.is_late) == (Stage.WAITING, False, True)
    assert texts(today.missing_table([waiting])) == [
        ["VGH2018", "settlements", "2017-12-21", "SOF1VGS0"]
    ]
    assert waiting.deadline.isoformat() == "2017-12-22T09:00:00+01:00"
    for step, stage in (
        (lambda: signed.run(to=NEXT), Stage.WAITING),
        (lambda: signed.prices({21: 3900}), Stage.DUE),
        (signed.run, Stage.ALERTS),
        (lambda: alerts.acknowledge_index(signed.operator, "SOF1VGS0", "Real"), Stage.READY),
        (signed.submit, Stage.SUBMITTED),
        (lambda: signed.approve(2), Stage.APPROVED),
        (lambda: signed.prices({21: 3800}), Stage.DUE),
        (signed.run, Stage.CORRECTION),
    ):
        step()
        assert standing(signed).stage == stage


def test_holidays_suspensions_and_blocks(signed):
    assert standing(signed, day("2017-12-25")).stage == Stage.HOLIDAY
    signed.prices({22: 3560})
    signed.run()
    assert standing(signed).stage == standing(signed, day("2017-12-22")).stage == Stage.BLOCKED
    signed.change(proposals.suspension(signed.ws, "SOF1VGS0", NEXT))
    assert standing(signed).stage == Stage.SUSPENDED


def test_the_coming_rolls_and_holidays(signed):
    found = texts(today.coming(signed.ws, day("2018-03-01"), ["SOF1VGS0"]))
    assert [(on, event.split()[0]) for on, event, _ in found] == [
        ("2018-03-14", "Roll"),
        ("2018-03-30", "Holiday"),
    ]


def test_late_weights_or_fixings_are_waited_for_and_never_a_holiday_or_carried(demo, tmp_path):
    on = day("2026-12-17")
    with Workspace.open(demo) as ws:
        office, files = Office(ws, tmp_path), sorted((demo.parent / "demo-inbox").iterdir())
        late = [path for path in files if "weights" in path.name or "fx" in path.name]
        office.load(*(path for path in files if path not in late))
        for path, kinds in zip(late, ({"fx", "weights"}, {"weights"}), strict=True):
            office.run("SOLSTAE")
            row = today.board(ws, on)[1]
            assert (row.stage, row.is_current) == (Stage.WAITING, False)
            assert {seen.key.kind for seen in row.missing} == kinds
            if kinds == {"fx", "weights"}:
                office.load(path)
        office.load(late[1])
        close = office.run("SOLSTAE").last_level
        price = next(row for row in office.stored("closes") if row.startswith(f"{on},GLD"))
        assert intraday.level(ws, "SOLSTAE", on, {"GLD": price.split(",")[2]}).level == close
        assert intraday.level(ws, "SOLSTAE", on, {"GLD": "200"}).level != close
