"""Accounts, passwords and signing in."""

import math
import re
from contextlib import suppress
from datetime import datetime, timedelta

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from console.errors import ConsoleError
from console.operations.access import clock
from console.operations.access.session import ROLES, Session, allows
from console.store import accounts, audit
from console.store.accounts import Account
from console.store.failures import ReadOnlyError
from console.store.workspace import Stamp, Workspace
from console.tables import Table
from console.wording import count, suggestion

HASHER = PasswordHasher()
SHORTEST_PASSWORD = 8

_FREE_ATTEMPTS = 3
_FIRST_DELAY_SECONDS = 5
_LONGEST_DELAY_SECONDS = 900
_RECENT = timedelta(days=7)


def sign_in(ws: Workspace, name: str, password: str, *, recorded: bool = False) -> Session:
    """A failure is always recorded; a success if `recorded`, or if it ends a row of failures."""
    account = accounts.find(ws, name.strip())
    if account is None:
        if not accounts.exist(ws):
            raise ConsoleError("This workspace has no accounts yet. Add an admin first.")
        # What was typed stays out of the trail: it may be a password in the wrong field.
        with suppress(ReadOnlyError), ws.writing():
            stamp = Session(ws).stamp()
            audit.record(ws, stamp, "sign_in_failed", "", "Sign-in with an unknown name failed")
        raise ConsoleError("The name or the password is wrong.")
    failures = accounts.failures(ws, account.name)
    if wait := _seconds_to_wait(failures):
        raise ConsoleError(
            f"{count(len(failures), 'sign-in')} failed in a row. Wait {count(wait, 'second')}, "
            "or ask an admin to reset the password."
        )
    succeeded = _matches(account, password) and bool(account.active)
    if recorded or failures or not succeeded:
        with suppress(ReadOnlyError), ws.writing():  # An archived workspace can still be read.
            stamp = Stamp(account.name, clock.timestamp())
            accounts.add_sign_in(ws, stamp, succeeded=succeeded)
            action, summary = ("sign_in", "Signed in") if succeeded else _FAILED
            audit.record(ws, stamp, action, account.name, summary)
    if not account.active:
        raise ConsoleError(f"The account {account.name} is deactivated. Ask an admin.")
    if not succeeded:
        raise ConsoleError("The name or the password is wrong.")
    return Session(ws, account.name)


_FAILED = ("sign_in_failed", "Sign-in failed")


def _matches(account: Account, password: str) -> bool:
    try:
        return HASHER.verify(account.password_hash, _encoded(password))
    except (VerificationError, InvalidHashError):
        return False


def _encoded(password: str) -> bytes:
    return password.encode(errors="surrogateescape")


def _seconds_to_wait(failures: list[str]) -> int:
    if len(failures) < _FREE_ATTEMPTS:
        return 0
    delay = min(_FIRST_DELAY_SECONDS << (len(failures) - _FREE_ATTEMPTS), _LONGEST_DELAY_SECONDS)
    waited = (clock.now() - datetime.fromisoformat(failures[-1])).total_seconds()
    return max(math.ceil(delay - waited), 0) if waited >= 0 else 0  # The clock was set back.


def confirm_password(session: Session, password: str) -> None:
    if session.user is None:
        session.require("viewer")
        raise ConsoleError("This workspace has no accounts yet. Add an admin first.")
    sign_in(session.ws, session.user, password)


def _hashed(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise ConsoleError(
            f"The password is too short. Use {SHORTEST_PASSWORD} characters or more."
        )
    return HASHER.hash(_encoded(password))


def _known_role(role: str) -> str:
    if role not in ROLES:
        raise ConsoleError(f"There is no role {role!r}. {suggestion(role, ROLES)}")
    return role


def add(session: Session, name: str, role: str, password: str) -> None:
    if not re.fullmatch(r"\w[\w.@' -]{0,62}(?<! )", name):
        raise ConsoleError(f"{name!r} is no account name. Use letters, digits and . _ - @")
    with session.acting("admin") as stamp:
        if not accounts.exist(session.ws) and role != "admin":
            raise ConsoleError("The first account must be an admin. Give it the role admin.")
        if any(a.name.casefold() == name.casefold() for a in accounts.current(session.ws)):
            raise ConsoleError(f"The account {name} exists already. Choose another name.")
        account = Account(name, _known_role(role), _hashed(password), True, "", *stamp)
        _save(session.ws, stamp, account, "account_added", f"Account added as {role}")


def change_password(session: Session, old: str, new: str) -> None:
    confirm_password(session, old)
    with session.acting("viewer") as stamp:
        account = _existing(session.ws, stamp.user)._replace(password_hash=_hashed(new))
        _save(session.ws, stamp, account, "password_changed", "Password changed")


def reset_password(session: Session, name: str, new: str) -> None:
    with session.acting("admin") as stamp:
        account = _existing(session.ws, name)._replace(password_hash=_hashed(new))
        accounts.add_sign_in(session.ws, stamp._replace(user=account.name), succeeded=True)
        _save(session.ws, stamp, account, "password_reset", "Password reset")


def set_role(session: Session, name: str, role: str) -> None:
    with session.acting("admin") as stamp:
        account = _existing(session.ws, name)._replace(role=_known_role(role))
        _save(session.ws, stamp, account, "role_changed", f"Role changed to {role}")


def set_active(session: Session, name: str, *, active: bool) -> None:
    word = "activated" if active else "deactivated"
    with session.acting("admin") as stamp:
        account = _existing(session.ws, name)._replace(active=active)
        _save(session.ws, stamp, account, f"account_{word}", f"Account {word}")


def _existing(ws: Workspace, name: str) -> Account:
    account = accounts.find(ws, name)
    if account is None:
        raise ConsoleError(f"There is no account {name!r}. See the list of accounts for the names.")
    return account


def _save(ws: Workspace, stamp: Stamp, account: Account, change: str, summary: str) -> None:
    accounts.save(ws, account._replace(change=change, **stamp._asdict()))
    if not any(other.active and other.role == "admin" for other in accounts.current(ws)):
        raise ConsoleError(f"{account.name} is the last admin. Make another admin first.")
    audit.record(ws, stamp, change, account.name, summary, role=account.role)


def recent_interventions(ws: Workspace, approver: str, requester: str) -> list[str]:
    """The ways in which somebody else may lately have known the approver's password."""
    notes = []
    for state in accounts.history(ws, approver):
        if clock.now() - datetime.fromisoformat(state.at) > _RECENT:
            continue
        if state.change == "password_reset":
            notes.append(f"The approver's password was reset by {state.user} at {state.at}.")
        elif state.change == "account_added" and state.user == requester:
            notes.append(f"The approver's account was added by the requester at {state.at}.")
    return notes


def exist(ws: Workspace) -> bool:
    return accounts.exist(ws)


def approvers(ws: Workspace) -> list[str]:
    return [a.name for a in accounts.current(ws) if a.active and allows(a.role, "approver")]


def role_of(session: Session) -> str:
    return _existing(session.ws, session.user).role if session.user else "admin"


def table(ws: Workspace) -> Table:
    return Table(
        ("name", "role", "state"),
        [(a.name, a.role, "active" if a.active else "deactivated") for a in accounts.current(ws)],
    )
