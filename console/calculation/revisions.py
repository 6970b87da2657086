"""Every change to a built-in definition since the first release, the oldest first.

A workspace keeps its own copy of a definition, so a change reaches it only as an offer. A test
fails if a built-in definition changes without an entry here.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Revision:
    name: str  # Stored in definitions, so it never changes.
    index: str
    parameter: str
    before: object
    after: object
    why: str


REVISIONS = (
    Revision(
        "roll_anchor",
        "SOLSTAE",
        "roll.anchor",
        "first_notice",
        "by_market",
        "An imported first notice date no longer moves the roll of a market that is anchored on "
        "its expiry (Appendix 2, Table 2).",
    ),
)
