"""Where the handbook can be read in two ways."""

from console.calculation.model.readings import Reading

READINGS = (
    Reading(
        "Rebalancing day",
        "2.5",
        "rebalancing_day",
        {
            "following": "Rebalancing is on the month's first business day",
            "preceding": "Rebalancing comes earlier if a month does not start on a business day",
        },
    ),
    Reading(
        "Metals' contracts",
        "2.2",
        "metal_months",
        {
            "liquid": "Metals hold their liquid months, which departs from the handbook",
            "listed": "Metals hold every listed month",
        },
    ),
    Reading(
        "Fixed for the month",
        "2.5.2",
        "fixed_holding",
        {
            "units": "A basket's units of each roll index stay fixed for the month",
            "contracts": "A basket's numbers of contracts stay fixed for the month",
        },
    ),
    Reading(
        "Sub-indices held",
        "2.3",
        "sub_indices",
        {
            "before_costs": "The index holds its sub-indices before costs, and pays on net trades",
            "published": "The index holds the published sub-indices, and pays on its own trades",
        },
    ),
    Reading(
        "Price on a holiday",
        "1",
        "holiday_price",
        {
            "last_business_day": "A closed market keeps its price of the last business day",
            "last_session": "A closed market has the price of its own last session",
        },
    ),
    Reading(
        "Momentum ranking",
        "2.5.4",
        "xsmom_rank",
        {
            "risk_adjusted": "Cross-sectional momentum is ranked after the risk adjustment",
            "price": "Cross-sectional momentum is ranked on price momentum",
        },
    ),
    Reading(
        "Leverage cap",
        "2.3",
        "look_through",
        {
            "true": "The top's cap also limits the net futures positions of all its parts",
            "false": "The top's cap limits only its own exposure",
        },
    ),
    Reading(
        "Cost of a roll",
        "2.3",
        "roll_costs",
        {
            "false": "A roll is free, since it changes no weight",
            "true": "A roll pays costs on both contracts",
        },
    ),
)
