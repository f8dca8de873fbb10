"""One run of a program: its choices, its fuel, and the ways in which it can end."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum, IntEnum
from typing import Any, Protocol

from bluejay.syntax.tree import Program

INTEGERS = (0, 1, -1, 2, 3)
CHARACTERS = (ord("a"), ord("b"), ord(" "))
"""Each stands for all of its kind. A chooser may answer with any other of them."""


class Error(Exception):
    """The run has reached an error, so the program is ill-typed."""


class FaultOfType(Error):
    """An error in a type's own code, which no other part of a union can make up for."""


class Discard(Exception):
    """There is no such run, as after `assume false`."""


class OutOfFuel(Exception):
    """The run was cut short, so nothing is known of its end."""


class Unspecified(Exception):
    """The language leaves open what happens next."""


class Checked(Exception):
    """The run took an optional check and passed it. Another run covers what follows."""


class _OutOfPatience(Exception):
    """A check took too long, and the run goes on as if it had been skipped."""


class _NotQuiet(Exception):
    pass


class Fork(Enum):
    CHECK = "check"
    SKIP = "skip"


class Forbidden(IntEnum):
    NOTHING = 0
    INPUT = 1
    DRAWS = 2


class Chooser(Protocol):
    goes_on_after_a_check: bool
    patience: float
    """The steps that a check may take, apart from those nested in it, before it is dropped."""

    def pick(self, options: Sequence[Any]) -> Any: ...


class Run:
    def __init__(self, program: Program, chooser: Chooser, fuel: int, wraps: bool) -> None:
        self.nested_matches = program.written
        """As they are written, so that the flat matches which the parser makes are tested too."""
        self.chooser = chooser
        self.fuel = fuel
        self.patience = math.inf
        self.wraps = wraps
        self.trail: list[tuple[Any, Sequence[Any]]] = []
        """Each choice that was made, with the options that it had."""
        self.is_approximate = False
        """Whether the language allows options that the run was not offered, beyond integers."""
        self.forbidden = Forbidden.NOTHING
        self.checks = True
        self.is_quiet = False
        self.type_variables: dict[str, Any] = {}
        """The abstract type that each unbound `'a` stands for."""
        self.supply = None
        """What the polymorphic function that is making its result has been given."""
        self.extra = None
        """While a subtype makes a member, the type of the hidden field of each record in it."""
        self.untried: list[Callable[[], object]] | None = None
        """While a check is asked for a yes or a no, those of its parts that would need a call."""

    def spend(self, steps: int = 1) -> None:
        self.fuel -= steps
        if self.fuel < 0:
            raise OutOfFuel
        self.patience -= steps
        if self.patience < 0:
            raise _OutOfPatience

    @contextmanager
    def setting(self, **changes: Any) -> Iterator[None]:
        before = {name: getattr(self, name) for name in changes}
        vars(self).update(changes)
        try:
            yield
        finally:
            vars(self).update(before)

    def forbidding(self, forbidden: Forbidden):
        return self.setting(forbidden=max(self.forbidden, forbidden))

    @contextmanager
    def in_type_code(self, forbidden: Forbidden) -> Iterator[None]:
        try:
            with self.forbidding(forbidden), self.setting(untried=None):
                yield
        except Error as error:
            raise FaultOfType(*error.args) from None

    def note_draw(self) -> None:
        if self.is_quiet:
            raise _NotQuiet
        if self.forbidden is Forbidden.DRAWS:
            raise Error("a value is drawn in deterministic code")

    def draw(self, options: Sequence[Any]) -> Any:
        self.note_draw()
        return self.choose(options)

    def choose(self, options: Sequence[Any]) -> Any:
        self.spend()
        if not options:
            raise Discard
        choice = self.chooser.pick(options)
        self.trail.append((choice, options))
        return choice

    def choose_among(self, values: Sequence[Any]) -> Any:
        """For values that are made anew in each run, so that only their places can be repeated."""
        return values[self.choose(range(len(values)))]

    def optionally(self, check: Callable[[], object]) -> None:
        """A run may skip any check, so that one which loops or discards hides no later error."""
        fork = len(self.trail)
        if not self.checks or self.choose(tuple(Fork)) is Fork.SKIP:
            return
        try:
            with (
                self.setting(forbidden=Forbidden.NOTHING, supply=None, extra=None, untried=None),
                self.setting(patience=self.chooser.patience),
            ):
                check()
        except (Discard, _OutOfPatience):
            pass
        if all(len(options) == 1 for _, options in self.trail[fork + 1 :]):
            # It chose nothing and did not fail, so this run is also the one that skips it.
            self.trail[fork] = (Fork.CHECK, (Fork.CHECK,))
        elif not self.chooser.goes_on_after_a_check:
            raise Checked

    def by_trial(self, check: Callable[[], object]) -> None:
        """A check that tries one member of a type, and so can show only that a value fails."""
        if self.untried is None:
            self.optionally(check)
        else:
            self.untried.append(check)

    def quietly(self, compute: Callable[[], Any]) -> Any:
        """What the code gives, if it draws nothing and neither fails nor discards. Else None."""
        try:
            with self.setting(is_quiet=True, checks=False):
                return compute()
        except (_NotQuiet, Error, Discard):
            return None
