"""The state of one run: its fuel, its oracle, and what may be drawn where."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from enum import IntEnum
from typing import TYPE_CHECKING, Any, NoReturn, Protocol

from bluejay.runtime.calls import apply
from bluejay.runtime.equality import identical
from bluejay.runtime.oracle import Oracle
from bluejay.runtime.signals import Abandoned, Cause, Discarded, Failure, OutOfFuel, Undecided
from bluejay.runtime.sites import Site
from bluejay.runtime.values import EXTRA, INPUT_ORIGIN, Origin

if TYPE_CHECKING:
    from bluejay.analysis.effects import Effects
    from bluejay.runtime.hooks import Hooks
    from bluejay.runtime.types.base import Type
    from bluejay.runtime.types.refinements import Refinement
    from bluejay.runtime.values import Arguments, Lazy, Value
    from bluejay.syntax.tree import Binding, Node


class Forbidden(IntEnum):
    """What the running code may not draw. Each includes those before it."""

    NOTHING = 0
    INPUT = 1
    EVERY_DRAW = 2


class Progress(IntEnum):
    """How far the check of a function type has got."""

    TRIED = 0
    CALLED = 1
    RETURNED = 2


# Looking a member up in its class is slow enough to show in a profile.
NOTHING, INPUT, EVERY_DRAW = Forbidden
TRIED, CALLED, RETURNED = Progress

_STEPS_BETWEEN_CLOCKS = 2002
"""One less than a prime, so that refuelling comes in turn to each function of a loop."""
_TRIAL_FUEL = 500
"""More would let the analysis see into costlier types, and waste more on those that loop."""


class Undoable(Protocol):
    def undo(self) -> None: ...


class Context:
    """What a lazy value, a side check or a call under test has of its own, apart from the run."""

    __slots__ = ("counts", "forbidden", "origin", "scope")

    def __init__(
        self, scope: Site, forbidden: Forbidden = NOTHING, origin: Origin = INPUT_ORIGIN
    ) -> None:
        self.scope = scope
        self.counts: dict[Hashable, int] = {}
        """How many sites have been made under `scope` for each key."""
        self.forbidden = forbidden
        self.origin = origin

    def at(self, scope: Site) -> Context:
        return Context(scope, self.forbidden, self.origin)


class Machine:
    """Compiled code is tied to one machine, which is reset for each run.

    `clock` is called every few thousand steps, and may raise to end the run.
    """

    analysis: Effects
    """Set by the `TopLevel` that runs a program here."""

    def __init__(self, clock: Callable[[], None], hooks: Hooks, wraps: bool) -> None:
        self.clock = clock
        self.hooks = hooks
        self.wraps = wraps
        self.contracts = False
        """Whether wrappers check results too."""
        self.generates = True
        """Whether checks may call functions on generated arguments."""
        self.reached: set[Binding] = set()
        """The annotations that any run has come to."""
        self.progress: dict[Node, Progress] = {}
        """The furthest that any run has got with each function type."""
        self.closed: dict[int, Value] = {}
        """The values that are kept from run to run, by `id`. They hold nothing generated."""
        self.begin(Oracle(), Site(), 0)

    def begin(self, oracle: Oracle, root: Site, fuel: int) -> None:
        self.oracle = oracle
        self.fuel = 0
        self.reserve = fuel
        self.context = Context(root)
        self.skipping = False
        """Whether side checks are left out, as being another declaration's."""
        self.is_catching = False
        """Whether a failure now would only send a union's check on to its next part."""
        self.muted: frozenset[str | Binding] = frozenset()
        """Members and inner annotations whose errors have been reported."""
        self.questions = 0
        """While this stays the same, another run would do the same, so results may be kept."""
        self.side_checks = 0
        """How many were come to, whether or not they were left out."""
        self.skipped = 0
        """The rounds of loops that were accelerated, and so cost no fuel."""
        self.acceleration_tries: dict[Hashable, int] = {}
        self.unfinished: list[Lazy] = []
        """Lazy values whose making may yet show that there is no such run."""
        self.audited: list[tuple[object, ...]] = []
        self.instances: dict[Hashable, Any] = {}
        """Recursive types made in this run, so that equal ones are mostly the same object."""
        self.trail: list[Undoable] | None = None
        self.origin: Node | None = None
        self.inputs: list[Value] = []
        self.is_parametric = False
        self.was_polymorphic = False
        """Whether a generated function got a type, so that `is_parametric` could matter."""
        self.doubt: Abandoned | None = None
        """Why this may be no real run, so that its failure would be no error."""

    def linger(self, fuel: int) -> None:
        """Lets a report open the lazy values of a run that has ended."""
        self.fuel, self.reserve, self.skipping = 0, fuel, True
        self.context = Context(self.context.scope)

    def refuel(self) -> None:
        """Called when `fuel` goes below zero."""
        self.clock()
        left = self.reserve + self.fuel
        if left < 0:
            raise OutOfFuel
        self.fuel = min(left, _STEPS_BETWEEN_CLOCKS)
        self.reserve = left - self.fuel

    def spend(self, steps: int = 1) -> None:
        self.fuel -= steps
        if self.fuel < 0:
            self.refuel()

    def fuel_left(self) -> int:
        return self.fuel + self.reserve

    def advance(self, arrow: Node, stage: Progress) -> None:
        if self.progress.get(arrow, -1) < stage:
            self.progress[arrow] = stage

    def note_question(self) -> None:
        """What comes next may differ from run to run."""
        self.questions += 1

    def allow_draw(self, where: Node | None = None) -> None:
        if self.context.forbidden is EVERY_DRAW:
            message = "a value is drawn where the result must be deterministic"
            raise Failure("nondeterminism", message, where)

    def integer(self, site: Site) -> Value:
        self.allow_draw()
        self.questions += 1
        return self.oracle.integer(site)

    def boolean(self, site: Site) -> Value:
        self.allow_draw()
        self.questions += 1
        return self.oracle.boolean(site)

    def choose(self, site: Site, count: int, source: Type) -> int:
        self.questions += 1
        return self.oracle.choose(site, range(count), source)

    def extended(self, fields: dict[str, Value], site: Site) -> dict[str, Value]:
        """The fields of a record or module that is being generated, with any hidden one."""
        extra = self.context.origin.extra
        return (
            fields if extra is None else {**fields, EXTRA: extra.generate(self, site.child(EXTRA))}
        )

    def input(self, where: Node) -> Value:
        forbidden = self.context.forbidden
        if forbidden is not NOTHING:
            place = "in a predicate" if forbidden is INPUT else "in deterministic code"
            raise Failure("nondeterminism", f"`input` is not allowed {place}", where)
        try:
            number = self.integer(self.next_site(("input", where.span[0])))
        except Abandoned as stop:
            stop.where = stop.where or where
            raise
        self.hooks.read(self, number)
        return number

    def next_site(self, key: Hashable) -> Site:
        context = self.context
        count = context.counts[key] = context.counts.get(key, 0) + 1
        return context.scope.peek((key, count))

    def decide(self, condition: Value, where: Node | None) -> bool:
        if isinstance(condition, bool):
            return condition
        self.questions += 1
        return self.oracle.branch(condition, where)

    def insist(self, condition: Value, where: Node | None) -> bool:
        """Decides a condition whose false side fails at once."""
        if isinstance(condition, bool):
            return condition
        self.questions += 1
        return self.oracle.insist(condition, where)

    def discard(self, cause: Cause, where: Node | None = None) -> NoReturn:
        raise Discarded(cause, where)

    def force(self, lazy: Lazy) -> Value:
        """Looking at a lazy value is no draw: by the language's account, it was made earlier."""
        if lazy.value is not None:
            return lazy.value
        self.spend()
        self.questions += 1
        outer, self.context = self.context, Context(lazy.site, NOTHING, lazy.origin)
        try:
            lazy.value = self.open(lazy)
        except Failure as failure:
            failure.interrupted.append(lazy)
            failure.is_fault_of_type = True
            raise
        finally:
            self.context = outer
        if self.trail is not None:
            self.trail.append(lazy)
        return lazy.value

    def open(self, lazy: Lazy) -> Value:
        return lazy.open(self)

    def specimen(self, lazy: Lazy, made_here: bool) -> Callable[[], Lazy] | None:
        """If nothing is known of a lazy value but its types, a way to get one just like it."""
        source = lazy
        while source.value is None and source.source is not None:
            source = source.source
        return (lambda: lazy) if source.value is None else None

    def is_specimen_typical(self, lazy: Lazy, expected: Type) -> bool:
        """Whether checking a specimen of `lazy` says as much of all other values of its types.

        It does not if the type's own code can get at `lazy`. `list { x : int | x == head l }`
        holds of the first item of `l`, which says nothing of the rest.
        """
        while lazy.source is not None:
            lazy = lazy.source
        return not expected.can_reach(self, lazy)

    def alike(self, left: Type, right: Type) -> bool:
        """Whether two types are surely the same."""
        return identical(left, right)

    def may_compare(self, left: Value, right: Value) -> bool:
        """Whether to open lazy arguments of a `-->` function. Else they count as unequal."""
        return True

    def require(self, refinement: Refinement, value: Value) -> None:
        """Discards the run unless a value that was just generated meets a predicate."""
        if not self.decide(refinement.verdict(self, value), refinement.node):
            self.discard(Cause.PRECONDITION, refinement.node)

    def evaluate_type(self, code: Value, where: Node, arguments: Arguments) -> Value:
        try:
            return apply(code, where, arguments)
        except Failure as failure:
            failure.is_fault_of_type = True
            raise

    def call_predicate(
        self, function: Value, where: Node, arguments: Arguments, forbidden: Forbidden
    ) -> Value:
        """Calls a predicate, or the body of a recursive type."""
        context = self.context
        saved = context.forbidden, self.contracts
        context.forbidden, self.contracts = max(saved[0], forbidden), False
        try:
            return apply(function, where, arguments)
        except Failure as failure:
            failure.is_fault_of_type = True
            raise
        finally:
            context.forbidden, self.contracts = saved

    def side_check(
        self, key: Hashable, check: Callable[[], object], repeated: bool = False
    ) -> None:
        """Offers the oracle a check that the rest of the run does not wait for.

        A `repeated` check is one that this run has offered already.
        """
        self.side_checks += 1
        if not self.skipping:
            self.questions += 1
            site = self.next_site(key)
            if not repeated or self.oracle.wants(site):
                self.oracle.side_check(self, site, check)

    def enter(self, site: Site, check: Callable[[], object]) -> None:
        outer, self.context = self.context, Context(site)
        try:
            check()
        except Failure as failure:
            failure.entered.append(site)
            raise
        finally:
            self.context = outer

    def excursion(self, site: Site, check: Callable[[], object], fuel: int) -> bool:
        """Runs a check on its own fuel, then undoes its effects. Says whether it got to the end.

        A failure is left as it happened, for the report.
        """
        outer_fuel, outer_reserve, outer_trail = self.fuel, self.reserve, self.trail
        unfinished, audited, inputs = len(self.unfinished), len(self.audited), len(self.inputs)
        trail: list[Undoable] = []
        self.fuel = min(fuel, _STEPS_BETWEEN_CLOCKS)
        self.reserve, self.trail = fuel - self.fuel, trail
        try:
            self.enter(site, check)
        except (Discarded, Undecided, OutOfFuel, Abandoned):
            completed = False
        except Failure:
            if outer_trail is not None:
                outer_trail += trail
            raise
        else:
            completed = True
        finally:
            used = fuel - self.fuel_left()
            self.fuel, self.reserve, self.trail = outer_fuel - used, outer_reserve, outer_trail
        for change in reversed(trail):
            change.undo()
        del self.unfinished[unfinished:], self.audited[audited:], self.inputs[inputs:]
        return completed

    def peek(self, evaluate: Callable[[], Type]) -> Type | None:
        """The type that some code gives, if it does so quickly, asking and checking nothing.

        This leaves no trace and costs no fuel, so what is cached has no bearing on a run.
        """
        self.clock()
        saved = self.oracle, self.fuel, self.questions, self.side_checks, self.skipping
        audited, found = len(self.audited), []
        refusing = Oracle()
        if hasattr(self.oracle, "algebra"):
            refusing.algebra = self.oracle.algebra
        self.oracle, self.skipping = refusing, False
        try:
            self.excursion(self.context.scope, lambda: found.append(evaluate()), _TRIAL_FUEL)
            is_fixed = (self.questions, self.side_checks) == saved[2:4]
        except Failure:
            del self.audited[audited:]
            return None
        finally:
            self.oracle, self.fuel, self.questions, self.side_checks, self.skipping = saved
        return found[0] if found and is_fixed else None
