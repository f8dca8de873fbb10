"""A modular verifier for programs whose types are pure, total and known before the run."""
