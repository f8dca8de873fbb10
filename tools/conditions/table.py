"""Reads the tables of side conditions beside this file."""

from __future__ import annotations

import tomllib
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]


class Condition(NamedTuple):
    rule: str
    file: str
    """Under `src/bluejay`."""
    text: str
    """The code that tests the condition. It stands once in the file."""
    without: str
    test: str
    """What pytest is given."""


def conditions() -> list[Condition]:
    tables = sorted(Path(__file__).parent.glob("*.toml"))
    return [
        Condition(rule, **entry)
        for table in tables
        for rule, entries in tomllib.loads(table.read_text()).items()
        for entry in entries
    ]
