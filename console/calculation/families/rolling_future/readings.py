"""Where the guideline can be read in two ways."""

from console.calculation.model.readings import Reading

READINGS = (
    Reading(
        "Rounding",
        "3.2",
        "chain",
        {
            "rounded": "Each day builds on the rounded level",
            "unrounded": "Each day builds on the unrounded level",
        },
    ),
)
