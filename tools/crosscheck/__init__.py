"""Holds the engines against each other, on generated programs and on mutants."""
