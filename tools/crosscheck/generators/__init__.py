"""Random programs. Each generator is a function from a `Random` to source text."""
