"""Where the guideline can be read in two ways."""

from console.calculation.model.readings import Reading

READINGS = (
    Reading(
        "Short sessions",
        "5",
        "short_sessions",
        {
            "stale": "On a short session the basket keeps a component's last level",
            "live": "The basket takes a short session's level on the day",
        },
    ),
    Reading(
        "Rounding",
        "3.6",
        "chain",
        {
            "unrounded": "Each day builds on the unrounded level",
            "rounded": "Each day builds on the rounded level",
        },
    ),
    Reading(
        "Missing cross rate",
        "1.5",
        "cross_rate",
        {
            "each_leg": "A cross rate carries each leg on its own",
            "whole": "The last whole cross rate is carried",
        },
    ),
)
