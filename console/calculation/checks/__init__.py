"""Checks on inputs and levels. They raise findings, and never change a number."""
