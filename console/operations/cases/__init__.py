"""Alerts grouped by their cause, with what a person needs to answer each."""
