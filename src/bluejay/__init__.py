"""Bluejay: a type checker that finds real bugs. Every submodule is private."""
