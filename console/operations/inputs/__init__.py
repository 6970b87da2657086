"""Bringing inputs in, looking at them, and finding what is still needed."""
