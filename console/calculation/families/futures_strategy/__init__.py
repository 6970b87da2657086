"""A tree of futures baskets, mixes and risk controls.

Section numbers are those of the Index Handbook of the FIVE Pension Risk Control 5% ER (EUR) Index.
The handbook has no formulas: the manual's page on this family states the ones that are used.
"""
