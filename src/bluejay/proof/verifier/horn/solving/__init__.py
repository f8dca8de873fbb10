"""Searches for a solution of the clauses. None of this is trusted."""
