"""Declarations, budgets, workers and verdicts."""
