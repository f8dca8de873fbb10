"""The settings of one check."""

from __future__ import annotations

from typing import NamedTuple

ENGINES = ("auto", "concolic", "random", "paper", "prove")
DIALECTS = ("current", "2024")


class Options(NamedTuple):
    timeout: float = 10.0
    only: tuple[str, ...] = ()
    wrap: bool = True
    engine: str = "auto"
    dialect: str | None = None
    seed: int = 0
