"""Tick History's corrections, each of which cancels or amends a trade earlier in the file."""

import re
from dataclasses import dataclass, field

import numpy as np

from console.calculation.model.inputs import Mask, vwap
from console.importing.cells.sheets import text_of
from console.importing.formats.reading import Reading
from console.importing.formats.vendors.tick_parts import Placed, Rows, numbers
from console.importing.values.window_sums import OUTSIDE, WindowSums
from console.market.contracts import Contract
from console.wording import count

# What identifies a trade, the best first. A correction repeats it with "original" in front.
_IDENTIFIERS = ("uniquetradeidentification", "tradesequencenumber", "seqno", "exchtime")
_CANCELS = re.compile(r"(?i:cancel)|[^\s;\"][\s\"]*\[CAN_COND")


@dataclass
class _Correction:
    row: int
    contract: str
    day: int
    old: tuple[float, float]  # A price and a size.
    new: tuple[float, float]
    identifier: tuple[str, str] | None  # A heading and its text.
    # The rows of the trades that it could mean, each with its day and period.
    candidates: dict[int, tuple[int, int]] = field(default_factory=dict)


class Corrections:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.pending: list[_Correction] = []

    def collect(self, rows: Rows, at: Placed, which: Mask) -> None:
        if not which.any():
            return
        names = ("price", "volume", "originalprice", "originalvolume", "newprice", "newvol")
        read = np.column_stack([numbers(self._reading, rows, which, name) for name in names])
        for row in np.flatnonzero(which).tolist():
            cells, contract = rows.cells[row].tolist(), at.contracts[at.codes[row]]
            stated, original, replacement = read[row].reshape(3, 2)
            cancels = bool(_CANCELS.search(text_of(rows.table.cell(cells, "qualifiers"))))
            # The older layout states the old trade and names the new, and the newer the reverse.
            old, new = (original, stated) if (original > 0).all() else (stated, replacement)
            says_which = (original > 0).all() or "newprice" in rows.table.columns or cancels
            if not (says_which and (old > 0).all()):
                self._reading.leave_out("corrections that name no trade", contract)
                continue
            if cancels or not (new > 0).any():
                new = np.zeros(2)
            new = np.where(np.isnan(new), old, new)
            given = ((n, text_of(rows.table.cell(cells, f"original{n}"))) for n in _IDENTIFIERS)
            identifier = next(((n, x) for n, x in given if x and n in rows.table.columns), None)
            self.pending.append(
                _Correction(
                    int(rows.numbers[row]),
                    contract,
                    int(at.days[row]),
                    (old[0], old[1]),
                    (new[0], new[1]),
                    identifier,
                )
            )

    def match(self, trades: Rows, at: Placed, uncounted: Mask) -> None:
        """Without an identifier, a correction means a trade of its own day."""
        quiet = Reading("", self._reading.options, self._reading.context)
        prices, sizes = (numbers(quiet, trades, at.known, name) for name in ("price", "volume"))
        contracts = np.array(at.contracts, dtype=object)[at.codes]
        periods = np.where(uncounted, OUTSIDE, at.periods)
        for one in self.pending:
            same = (prices == one.old[0]) & (sizes == one.old[1]) & (trades.numbers < one.row)
            if not one.identifier or one.identifier[0] != _IDENTIFIERS[0]:
                same &= at.days == one.day  # Sequence numbers start again.
            for row in np.flatnonzero(same).tolist():
                name, text = one.identifier or ("", "")
                own = text_of(trades.table.cell(trades.cells[row].tolist(), name))
                if contracts[row] == one.contract and own == text:
                    one.candidates[int(trades.numbers[row])] = int(at.days[row]), int(periods[row])

    def apply(self, sums: WindowSums) -> None:
        taken: set[int] = set()
        for one in self.pending:
            free = {row: where for row, where in one.candidates.items() if row not in taken}
            if not free:
                self._reading.leave_out("corrections of trades that it lacks", one.contract)
            elif len(set(free.values())) > 1:
                self._reading.refuse(
                    (one.row, None),
                    f"corrects one of {len(free):,} equal trades, which are not in one window. Add "
                    "Seq. No. and Original Seq. No. to the report, or correct the trade itself.",
                )
            else:
                row, (day, period) = free.popitem()
                taken.add(row)
                if period != OUTSIDE:
                    worth = one.new[0] * one.new[1] - one.old[0] * one.old[1]
                    key = vwap(Contract.named(one.contract), period)
                    sums.change(key, day, worth, one.new[1] - one.old[1], row)
        if taken:
            self._reading.notes.append(f"Corrected or cancelled: {count(len(taken), 'trade')}.")
