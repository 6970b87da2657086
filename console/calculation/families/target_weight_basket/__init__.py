"""A basket of rolling futures and ETFs, rebalanced daily to given weights.

Section numbers are those of the Index Guideline of the Solactive Systematic Trend Alpha Replicator
Excess Return Index; A1 is its Appendix 1.
"""
