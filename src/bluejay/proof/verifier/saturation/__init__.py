"""The search that hands Z3 definitions and lemmas whole, and lets it pick their instances.

It costs a small part of what picking them here would. It finds no counterexamples.
"""
