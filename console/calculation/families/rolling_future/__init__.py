"""A future rolled in one day.

Section numbers are those of the Index Guideline of the Solactive EU Equity 1-Day Rolling Future
Index ER (EUR).
"""
