"""Adopting what a later release offers, over the whole history or from a date."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from console import progress
from console.calculation.definition import Definition, from_document
from console.errors import ConsoleError
from console.operations.access.session import Session, required_reason
from console.operations.in_force import indices, offers, terms
from console.operations.in_force.basis import Basis
from console.operations.in_force.offers import Offer, Rules
from console.operations.indices.definitions import Defined, differences
from console.operations.record.differences import Difference
from console.operations.requests import impact
from console.operations.requests.making import Contents, RequestKind, propose
from console.store import adoptions, audit, definitions, published, reference
from console.store.workspace import Stamp, Workspace
from console.tables import Table
from console.wording import fixed, listed, suggestion

ADOPTION = "adoption"


@dataclass(frozen=True)
class _Plan:
    old: Definition
    chosen: list[Offer]
    since: date | None
    rules: Rules

    @property
    def summary(self) -> str:
        period = f"from {self.since}" if self.since else "over its whole history"
        return f"Adopt {listed(offer.name for offer in self.chosen)} in {self.old.id} {period}"


def on_offer(ws: Workspace, names: Sequence[str] = ()) -> list[Offer]:
    with ws.reading():
        return [offer for d in indices.chosen(ws, names) for offer in offers.of_index(ws, d)]


def _plans(
    ws: Workspace, names: Sequence[str], since: date | None, only: Sequence[str]
) -> list[_Plan]:
    """What was adopted from a date is taken up again only by its name."""
    found, wanted = on_offer(ws, names), {name.strip().upper() for name in only}
    for name in sorted(wanted - {offer.name.upper() for offer in found}) if found else ():
        cure = suggestion(name, (offer.name for offer in found))
        raise ConsoleError(f"{name} is not on offer to {listed(names)}. {cure}")
    plans = []
    for old in indices.chosen(ws, names):
        own = [offer for offer in found if offer.index == old.id]
        chosen = [o for o in own if (o.name.upper() in wanted if wanted else not o.adopted_from)]
        if not chosen:
            cure = f"Name what you want of {listed(o.name for o in own)}." if own else ""
            raise ConsoleError(f"{old.id} has nothing to adopt. {cure or 'Leave it out.'}")
        if since and since <= old.first_day:
            raise ConsoleError(
                f"{old.id} starts on {old.first_day}. Choose a later date, or the whole history."
            )
        rules = Rules(old, terms.in_force(ws, old))
        for offer in chosen:
            rules = offer.apply(rules, since or date.min)
        rules = rules._replace(standard=terms.completed(ws, *rules))
        _basis(ws, rules).index(ws)  # Proves that the index can be calculated under them.
        plans.append(_Plan(old, chosen, since, rules))
    return plans


def _basis(ws: Workspace, rules: Rules) -> Basis:
    return replace(Basis.current(ws, rules.definition), standard=terms.completed(ws, *rules))


def preview(
    ws: Workspace, names: Sequence[str], since: date | None = None, only: Sequence[str] = ()
) -> Contents:
    """What the approvers of these adoptions would see."""
    with ws.reading():
        parts = []
        for done, plan in enumerate(plans := _plans(ws, names, since, only)):
            progress.report(f"Working out the effect on {plan.old.id}", done / len(plans))
            parts.append(_contents(ws, plan.old, plan.rules, _listing(plan)))
        return _tidied(parts)


def _listing(plan: _Plan) -> list[list[str]]:
    return [[o.index, o.name, o.kind, o.text] for o in plan.chosen]


def _contents(ws: Workspace, old: Definition, new: Rules, listing: list[list[str]]) -> Contents:
    effect = impact.Impact.of(ws, Basis.current(ws, old), _basis(ws, new))
    found = impact.summary(effect)
    before, after = (
        {name: own.between(date.min, effect.published_to) for name, own in x.published.items()}
        for x in (effect.before, effect.after)
    )
    if (moved := Difference(old, before, after)).days:
        found.unusual.append(
            f"In the record of {old.id} it {moved.in_words()}. That cannot be declined once it is "
            "adopted. To leave the record as it is, adopt from a later date."
        )
    elif not effect.changed() and (gap := _unrounded_gap_bp(effect)):
        found.unusual.append(
            f"It moves {old.id} by up to {gap} bp before rounding, which changes no level so far."
        )
    settings = [(old.id, *row) for row in differences(old, new.definition)]
    tables = {
        "Upgrades": Table(("index", "name", "kind", "change"), [tuple(row) for row in listing]),
        **found.tables,
        "Settings": indices.labelled(old, ("index", "setting", "before", "after"), settings),
    }
    return Contents(found.unusual, tables)


def _unrounded_gap_bp(effect: impact.Impact) -> Decimal:
    old, new = (own.unrounded[effect.index] for own in (effect.before, effect.after))
    alive = old.values > 0
    gaps = np.abs(new.on(old.days[alive]) / old.values[alive] - 1)
    return fixed(1e4 * float(np.nanmax(gaps, initial=0)), 4)


def _tidied(parts: list[Contents]) -> Contents:
    """A sub-index may move where its index does not."""
    whole = impact.merged(parts)
    notes = [note for part in parts for note in part.unusual]
    return Contents(notes or whole.unusual, whole.tables)


def adopt(
    session: Session,
    names: Sequence[str],
    reason: str,
    since: date | None = None,
    only: Sequence[str] = (),
) -> list[Defined]:
    """For all of the indices or none. Under approved levels it takes a second person."""
    ws, reason = session.ws, required_reason(reason)
    with session.acting() as stamp:
        return [_adopt(ws, stamp, plan, reason) for plan in _plans(ws, names, since, only)]


def _adopt(ws: Workspace, stamp: Stamp, plan: _Plan, reason: str) -> Defined:
    index, last = plan.old.id, adoptions.latest(ws, plan.old.id)
    names, is_published = [offer.name for offer in plan.chosen], published.last_day(ws, index)
    dated = {name: left for name, left in last.dated.items() if name not in names}
    dated |= {o.name: [str(plan.since), list(o.changes)] for o in plan.chosen if plan.since}
    version = definitions.latest(ws, index) or definitions.add(ws, stamp, plan.old)
    proposal = {
        "replaces": version.id,
        "follows": last.id,
        "definition": plan.rules.definition.document(),
        "reference": reference.save(ws, plan.rules.standard) if is_published else None,
        "dated": dated,
        "upgrades": _listing(plan),
    }
    if is_published or plan.old.opening:
        number = propose(ws, stamp, ADOPTION, index, plan.summary, proposal, reason)
        return Defined(index, f"{plan.summary}: request {number} is made.", number)
    _put_in_force(ws, stamp, plan.rules.definition, None, proposal)
    audit.record(ws, stamp, "adopt", index, plan.summary, reason=reason, upgrades=_listing(plan))
    return Defined(index, f"{index} has no approved level, and has adopted {listed(names)}.")


def _put_in_force(
    ws: Workspace, stamp: Stamp, new: Definition, request: int | None, proposal: dict[str, Any]
) -> None:
    if new.document() != indices.get(ws, new.id).document():
        definitions.add(ws, stamp, new)
    adoptions.add(ws, stamp, new.id, request, proposal["reference"], proposal["dated"])


class Adoption(RequestKind):
    """It holds the days and facts themselves, so another upgrade cannot change what is approved."""

    names = (ADOPTION,)

    @cached_property
    def _new(self) -> Definition:
        return from_document(self.request.proposal["definition"], f"Request {self.request.id}")

    def outdated(self) -> str:
        index, proposal = self.request.index, self.request.proposal
        latest = definitions.latest(self.ws, index)
        if latest is None or latest.id != proposal["replaces"]:
            return f"The definition of {index} has changed since."
        if adoptions.latest(self.ws, index).id != proposal["follows"]:
            return f"{index} has adopted other upgrades since."
        return ""

    def contents(self) -> Contents:
        ws, proposal = self.ws, self.request.proposal
        old, kept = definitions.get(ws, proposal["replaces"]).definition, proposal["reference"]
        standard = reference.load(ws, kept) if kept else terms.in_force(ws, old)
        return _tidied([_contents(ws, old, Rules(self._new, standard), proposal["upgrades"])])

    def carry_out(self, stamp: Stamp) -> None:
        _put_in_force(self.ws, stamp, self._new, self.request.id, self.request.proposal)
