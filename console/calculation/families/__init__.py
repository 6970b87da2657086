"""One package for each family of indices, all of one shape.

`parameters` has its settings, `formulas` the rulebook's arithmetic, and `explanation` one day's
steps. `family` has its days, rolls and inputs, and puts the other three together.
`readings` lists the switches that choose between readings of the rulebook.
"""
