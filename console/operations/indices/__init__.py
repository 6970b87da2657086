"""Defining an index, changing it, handing it over and ending it."""
