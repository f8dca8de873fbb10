"""The settings of one check."""

from __future__ import annotations

from typing import NamedTuple

ENGINES = ("auto", "concolic", "random", "paper", "prove", "symbolic")
DIALECTS = ("current", "2024")


class Options(NamedTuple):
    timeout: float = 10.0
    only: tuple[str, ...] = ()
    wrap: bool = True
    engine: str = "auto"
    dialect: str | None = None
    seed: int = 0
    fail_fast: bool = False
    """Whether a file's check ends soon after its latest error."""
    timeout_grows: bool = False
    """Whether a file gets more than `timeout` if its declarations need that for a turn each."""
