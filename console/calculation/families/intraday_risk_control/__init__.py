"""A parent index under an intraday futures overlay, with its gains capped in tranches.

Section numbers are those of the MSCI World Next Industries Index Methodology. An observation k is
one of a day's seven periods, and arrays of observations run through all days.
"""
