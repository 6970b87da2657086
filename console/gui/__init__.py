"""The window. It shows what operations give, and holds no rules of its own."""
