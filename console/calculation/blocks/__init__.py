"""The building blocks of the families: quotes, rolls, FX, funding and volatility."""
