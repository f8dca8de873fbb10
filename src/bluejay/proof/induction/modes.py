"""What a run of the prover is in the middle of, and the ways in which it breaks off."""

from __future__ import annotations

from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from bluejay.proof.induction.rules.applications import Application
    from bluejay.runtime.signals import Failure
    from bluejay.runtime.values import Lazy


class Stage(IntEnum):
    """How deep generation has got into predicates that open lazy values."""

    FREE = 0
    REQUIRING = 1
    """In a predicate that a generated value must meet."""
    DEFERRING = 2
    """Making a value that such a predicate opened."""
    BLOCKING = 3
    """In a predicate of that value. It may open no other, and is put off if it needs to."""


FREE, REQUIRING, DEFERRING, BLOCKING = Stage


class Mode(NamedTuple):
    in_predicate: bool = False
    """In a predicate, where a call must be shown to end."""
    trusted: bool = False
    """In a call that a lemma covers, so that its errors and side checks are no concern here."""
    strict: bool = False
    """In a try at making a call for real, which gives up at the first branch."""
    unfolding: Application | None = None
    """The call being unfolded, which may look only so far into lazy values."""
    caller: Application | None = None
    stage: Stage = FREE


class Stuck(Exception):
    """There is no proof. A `failure` may be a real error, or an effect of assuming."""

    def __init__(self, reason: str, failure: Failure | None = None) -> None:
        super().__init__(reason)
        self.reason = reason
        self.failure = failure


class Revised(Exception):
    """A guess about a function was too strong and has been weakened, so the search starts over."""


class Blocked(Exception):
    """A call cannot be followed further without looking at `lazy`, or without branching."""

    def __init__(self, lazy: Lazy | None = None) -> None:
        super().__init__()
        self.lazy = lazy
