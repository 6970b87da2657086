"""Where the methodology, or RICARDO's benchmark statement, can be read in two ways."""

from console.calculation.model.readings import Reading

READINGS = (
    Reading(
        "Contract on a roll date",
        "Methodology 2.1",
        "roll_day_contract",
        {
            "outgoing": "The roll date uses the outgoing contract, as in Appendix A",
            "incoming": "The roll date uses the incoming contract",
        },
    ),
    Reading(
        "Short sessions",
        "Methodology 2.9",
        "short_sessions",
        {
            "included": "NYSE's early closes are business days",
            "excluded": "NYSE's early closes are not business days",
        },
    ),
    Reading(
        "FX ratio",
        "Methodology 2.2, statement 4.2",
        "fx_ratio",
        {
            "previous_over_current": "The ratio is FX(t−1) / FX(t), as in the methodology",
            "current_over_previous": "The ratio is FX(t) / FX(t−1), as in the statement",
        },
    ),
    Reading(
        "Exposure cap",
        "Statement 4.2",
        "exposure_cap",
        {
            "none": "The exposure has no cap, since the statement mentions none",
            "1.75": "The exposure is capped at 175%, as in WRLDINDU",
        },
        rulebook="Ricardo",
    ),
    Reading(
        "Day count of ESTR",
        "Statement 4.2",
        "funding.year_days",
        {
            "360": "ESTR accrues ACT/360",
            "365": "ESTR accrues ACT/365",
        },
        rulebook="Ricardo",
    ),
    Reading(
        "Threshold of 10%",
        "Statement 4.2",
        "threshold_basis",
        {
            "points": "The threshold is in points of exposure",
            "relative": "The threshold is relative to the last futures exposure",
        },
        rulebook="Ricardo",
    ),
)
