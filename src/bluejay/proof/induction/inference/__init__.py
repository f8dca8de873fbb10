"""Guesses at the contracts of functions that have no annotation."""
