"""What can go wrong with the solver that a user has to mend."""


class SolverMissing(RuntimeError):
    """The `z3` program cannot be found or started."""
