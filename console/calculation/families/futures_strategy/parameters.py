"""The parameters of the tree, and the facts of its markets."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from console.calculation.model.settings import (
    CalendarName,
    Currency,
    Names,
    ParameterError,
    Parameters,
    Settings,
    Volatility,
    known_market,
)
from console.market.contracts import MONTH_CODES, Market

_METALS = ("GC", "HG", "PL", "SI")

_Cap = Annotated[float, Field(gt=0, le=100)]
_Positive = Annotated[float, Field(gt=0)]


class Facts(Settings):
    """What is to differ from the market table."""

    calendar: CalendarName | None = None
    cycle: str | None = Field(default=None, pattern="^[FGHJKMNQUVXZ]+$")
    tick_size: _Positive | None = None
    cost_ticks: Annotated[float, Field(ge=0)] | None = None
    usual_price: _Positive | None = None


class StrategyParameters(Parameters):
    markets: Names = Field(min_length=1)
    facts: dict[str, Facts] = Field(default_factory=dict)
    currency: Currency
    calendar: CalendarName
    top_start_date: date
    base_date: date

    equity_weights: dict[str, Annotated[float, Field(ge=0)]]
    equity_share: float = Field(ge=0, le=1)
    lookback_months: tuple[Annotated[int, Field(ge=1, le=36)], ...] = Field(min_length=1)
    deviation_returns: int = Field(ge=2, le=1000)
    decay: float = Field(gt=0, le=1)
    windows: tuple[Annotated[int, Field(ge=1, le=1000)], ...] = Field(min_length=1)

    volatility_target: Volatility
    cap: _Cap
    equity_target: Volatility
    equity_cap: _Cap
    macro_target: Volatility
    macro_cap: _Cap
    strategy_target: Volatility
    strategy_cap: _Cap

    holiday_price: Literal["last_business_day", "last_session"] = "last_business_day"
    contract_chain: Literal["cycle", "available"] = "cycle"
    xsmom_rank: Literal["risk_adjusted", "price"] = "risk_adjusted"
    look_through: bool = True
    roll_costs: bool = False
    rebalancing_day: Literal["following", "preceding"] = "following"
    metal_months: Literal["liquid", "listed"] = "liquid"
    fixed_holding: Literal["units", "contracts"] = "units"
    sub_indices: Literal["before_costs", "published"] = "before_costs"

    @model_validator(mode="after")
    def _distinct_lookbacks(self) -> Self:
        if len(set(self.lookback_months)) < len(self.lookback_months):
            raise ValueError("lookback_months: has a number twice. Give each once")
        return self

    def back_test_switches(self) -> list[str]:
        looks_ahead = self.contract_chain == "available"
        return super().back_test_switches() + ["contract_chain = available"] * looks_ahead

    def universe(self, table: Mapping[str, Market]) -> list[Market]:
        """In the order of Table 1, which breaks ties."""
        chosen = [known_market(table, root, "markets") for root in self.markets]
        if self.metal_months == "listed":
            chosen = [replace(m, cycle=MONTH_CODES) if m.root in _METALS else m for m in chosen]
        for root in sorted(self.facts.keys() - set(self.markets)):
            raise ParameterError("facts", f"{root} is not among the markets. Remove it.")
        return [
            replace(market, **self.facts[market.root].model_dump(exclude_none=True))
            if market.root in self.facts
            else market
            for market in sorted(chosen, key=lambda market: market.number)
        ]
