"""The ways in which a run ends early."""

from __future__ import annotations

from enum import Enum, auto
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Lazy
    from bluejay.syntax.tree import Apply, Binding, Node


class Step(NamedTuple):
    """One move that a check made into a value. `value` is what it found there."""

    kind: Literal["call", "field", "member", "item", "component", "payload", "sample"]
    detail: Any
    """The argument, the label or the index; for a tuple's component, its index and the width."""
    value: Any
    written: Node | None = None
    """The type that `value` should have, in the source."""
    origin: Node | None = None
    """The expression that gave a call's result, in a traced run."""


class Claim(NamedTuple):
    """A check that a failure happened in."""

    kind: Literal["annotation", "argument", "result"]
    where: Node
    value: Any
    written: Node | None
    owner: Binding | None
    """Whose annotation the type is part of."""
    steps: list[Step]
    """From `value` inward."""


class Failure(Exception):
    """The run reached an error. It gathers its context as it unwinds, so passing runs pay nothing.

    `message` may hold `{}`, for `value` as Bluejay. A failed check has the code `mismatch`, and
    a message that continues a sentence about the value.
    """

    def __init__(self, code: str, message: str, where: Node | None, *value: Any) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.where = where
        self.values = value
        """The offending value, if there is one, and then the predicate that it fails, if any."""
        self.steps: list[Step] = []
        self.claims: list[Claim] = []
        """Innermost first, as are `calls` and `owners`."""
        self.calls: list[tuple[Apply, tuple[Any, ...]]] = []
        self.owners: list[Binding] = []
        """The annotated functions that were running, in a traced run."""
        self.entered: list[Site] = []
        """The side checks that it happened in."""
        self.interrupted: list[Lazy] = []
        """The lazy values that were being made when it happened."""
        self.is_fault_of_type = code == "not-a-type"
        """Whether a type's own code failed, which is an error even in a part of a union."""
        self.label: str | None = None
        """The field that is missing, if that is the error."""
        self.surplus = 0
        """How many arguments had been applied when what was left was no function."""

    def claimed(
        self,
        kind: Literal["annotation", "argument", "result"],
        where: Node,
        value: Any,
        written: Node | None,
        owner: Binding | None,
    ) -> None:
        self.claims.append(Claim(kind, where, value, written, owner, self.steps[::-1]))
        self.steps = []


def mismatch(value: Any, complaint: str) -> Failure:
    return Failure("mismatch", complaint, None, value)


class Cause(Enum):
    """Why a run is discarded."""

    ASSUMPTION = auto()
    """The program's own `assume` or `mzero`."""
    PRECONDITION = auto()
    """What was being generated is no member of its type."""
    PROVED_FACT = auto()
    """The path contradicts what a proof has shown, or shows on another path."""
    SPECULATION = auto()
    """Code stopped that a proof ran to learn from, and that a real run need not wait for."""

    @property
    def closes_path(self) -> bool:
        """Whether no real run goes this way. If not, the search that met it proves nothing."""
        return self in (Cause.ASSUMPTION, Cause.PRECONDITION, Cause.PROVED_FACT)


class Discarded(Exception):
    """The run does not count."""

    def __init__(self, cause: Cause, where: Node | None = None) -> None:
        super().__init__()
        self.cause = cause
        self.where = where
        self.always = False
        """Whether it comes from an earlier statement that asks nothing, and so ends every run."""


class Finished(Exception):
    """The run took a side check, which passed."""


class Undecided(Exception):
    """A trial that was not allowed to ask anything needed to."""


class OutOfFuel(Exception):
    """The run used up its steps."""


class OutOfTime(Exception):
    """The search used up its time."""


class Abandoned(Exception):
    """The run cannot go on, and says nothing about the program. `code` is why, in a word."""

    def __init__(self, code: str, reason: str, where: Node | None = None) -> None:
        super().__init__(reason)
        self.code = code
        self.reason = reason
        self.where = where
