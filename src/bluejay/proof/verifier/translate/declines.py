"""Why a claim lies outside the verifier's fragment."""

from __future__ import annotations

from enum import Enum, auto
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bluejay.syntax.tree import Node


class Limit(Enum):
    MIXED_KINDS = auto()
    RECORD_WIDTH = auto()
    FUNCTION_AS_DATA = auto()
    COMPUTED_TYPE = auto()
    TYPE_ARGUMENT = auto()
    FRESH_TYPE = auto()
    SELF_REFERENCE = auto()
    GROWING_RECURSION = auto()
    INTERSECTION = auto()
    UNION = auto()
    SUBTYPE = auto()
    UNBOUND = auto()
    TOO_LARGE = auto()


class Declined(Exception):
    def __init__(self, limit: Limit, where: Node | None = None) -> None:
        super().__init__(limit.name)
        self.limit = limit
        self.where = where
        """The innermost expression that was being translated."""
