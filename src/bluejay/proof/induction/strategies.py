"""The ways of attempting a proof, cheapest first, and the ways in which an attempt ends."""

from __future__ import annotations

from enum import Enum, IntEnum, auto
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from bluejay.proof.induction.rules.applications import Application
    from bluejay.runtime.signals import Failure
    from bluejay.runtime.values import Lazy


class FactKind(Enum):
    """Which candidate facts a contract may have."""

    NONE = auto()
    PLAIN = auto()
    GUARDED = auto()


NO_FACTS, PLAIN_FACTS, GUARDED_FACTS = FactKind


class Strategy(NamedTuple):
    declared: bool
    """Whether a recursive call is assumed to keep its annotation, or has its shape inferred."""
    facts: FactKind
    reach: int
    """How far an unfolding may look into data that the program itself has not looked at."""
    unfoldings: int
    """How often a recursion that consumes no data is unfolded."""
    rich_shapes: bool = False
    """Whether an inferred shape says what its integers meet, and what its functions do."""
    in_context: bool = False
    """Whether a helper's contract may speak of the numbers that its caller has at hand."""


STRATEGIES = (
    Strategy(declared=True, facts=NO_FACTS, reach=1, unfoldings=0),
    Strategy(declared=True, facts=PLAIN_FACTS, reach=1, unfoldings=1),
    Strategy(declared=True, facts=NO_FACTS, reach=1, unfoldings=0, rich_shapes=True),
    Strategy(declared=True, facts=GUARDED_FACTS, reach=1, unfoldings=0),
    Strategy(True, PLAIN_FACTS, reach=1, unfoldings=0, rich_shapes=True, in_context=True),
    Strategy(declared=False, facts=GUARDED_FACTS, reach=1, unfoldings=1),
    Strategy(declared=False, facts=PLAIN_FACTS, reach=1, unfoldings=0, rich_shapes=True),
    Strategy(declared=True, facts=PLAIN_FACTS, reach=2, unfoldings=3),
    Strategy(declared=True, facts=PLAIN_FACTS, reach=1, unfoldings=20),
)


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
    """This strategy gives no proof. A `failure` may be a real error, or an effect of assuming."""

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
