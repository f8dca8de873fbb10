"""The state of one run: its fuel, its oracle, and what may be drawn where."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, Protocol

from bluejay.runtime.calls import apply
from bluejay.runtime.equality import identical
from bluejay.runtime.oracle import Oracle
from bluejay.runtime.signals import Abandoned, Discarded, Failure, OutOfFuel, Undecided
from bluejay.runtime.sites import Site

if TYPE_CHECKING:
    from bluejay.runtime.hooks import Hooks
    from bluejay.runtime.types.base import Type
    from bluejay.runtime.types.parametric import Supply
    from bluejay.runtime.types.refinements import Refinement
    from bluejay.runtime.values import Arguments, Lazy, Value
    from bluejay.syntax.tree import Binding, Node

NOTHING, INPUT, EVERY_DRAW = range(3)
"""What the running code is forbidden."""

TRIED, CALLED, RETURNED = range(3)
"""How far the check of a function type has got."""

_STEPS_BETWEEN_CLOCKS = 2002
"""One less than a prime, so that refuelling comes in turn to each function of a loop."""


class Undoable(Protocol):
    def undo(self) -> None: ...


class Machine:
    """Compiled code is tied to one machine, which is reset for each run.

    `clock` is called every few thousand steps, and may raise to end the run.
    """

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
        self.progress: dict[Node, int] = {}
        """The furthest that any run has got with each function type."""
        self.begin(Oracle(), Site(), 0)

    def begin(self, oracle: Oracle, root: Site, fuel: int) -> None:
        self.oracle = oracle
        self.fuel = 0
        self.reserve = fuel
        self.scope = root
        self.counts: dict[Hashable, int] = {}
        self.forbidden = NOTHING
        self.skipping = False
        """Whether side checks are left out, as being another declaration's."""
        self.muted: frozenset[str | Binding] = frozenset()
        """Members and inner annotations whose errors have been reported."""
        self.draws = 0
        self.side_checks = 0
        self.skipped = 0
        """The rounds of loops that were leapt over, and so cost no fuel."""
        self.acceleration_tries: dict[Hashable, int] = {}
        self.unopened: list[Lazy] = []
        """Lazy values whose type may turn out to be empty."""
        self.audited: list[tuple[Value, ...]] = []
        self.instances: dict[Hashable, Any] = {}
        """Recursive types made in this run, so that equal ones are mostly the same object."""
        self.trail: list[Undoable] | None = None
        self.origin: Node | None = None
        self.inputs: list[Value] = []
        self.answering = 0
        """How many generated functions are making their results."""
        self.supply: Supply | None = None
        """What the polymorphic function that is making its result has been given."""
        self.is_parametric = False
        self.was_polymorphic = False
        """Whether a generated function got a type, so that `is_parametric` could matter."""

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

    def advance(self, arrow: Node, stage: int) -> None:
        if self.progress.get(arrow, -1) < stage:
            self.progress[arrow] = stage

    def note_draw(self, where: Node | None = None) -> None:
        if self.forbidden == EVERY_DRAW:
            message = "a value is drawn where the result must be deterministic"
            raise Failure("nondeterminism", message, where)

    def integer(self, site: Site) -> Value:
        self.note_draw()
        self.draws += 1
        return self.oracle.integer(site)

    def boolean(self, site: Site) -> Value:
        self.note_draw()
        self.draws += 1
        return self.oracle.boolean(site)

    def input(self, where: Node) -> Value:
        if self.forbidden:
            place = "in a predicate" if self.forbidden == INPUT else "in deterministic code"
            raise Failure("nondeterminism", f"`input` is not allowed {place}", where)
        try:
            number = self.integer(self.next_site(("input", where.span[0])))
        except Abandoned as stop:
            stop.where = stop.where or where
            raise
        self.hooks.read(self, number)
        return number

    def next_site(self, key: Hashable) -> Site:
        count = self.counts[key] = self.counts.get(key, 0) + 1
        return self.scope.peek((key, count))

    def decide(self, condition: Value, where: Node | None) -> bool:
        if isinstance(condition, bool):
            return condition
        self.draws += 1
        return self.oracle.branch(condition, where)

    def force(self, lazy: Lazy) -> Value:
        """Looking at a lazy value is no draw: by the language's account, it was made earlier."""
        if lazy.value is not None:
            return lazy.value
        self.spend()
        self.draws += 1
        saved = self.scope, self.counts, self.forbidden, self.supply
        self.scope, self.counts, self.forbidden, self.supply = lazy.site, {}, NOTHING, lazy.supply
        try:
            lazy.value = self.open(lazy)
        finally:
            self.scope, self.counts, self.forbidden, self.supply = saved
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

    def alike(self, left: Type, right: Type) -> bool:
        """Whether two types are surely the same."""
        return identical(left, right)

    def may_compare(self, left: Value, right: Value) -> bool:
        """Whether to open lazy arguments of a `-->` function. Else they count as unequal."""
        return True

    def require(self, refinement: Refinement, value: Value) -> None:
        """Discards the run unless a value that was just generated meets a predicate."""
        if not self.decide(refinement.verdict(self, value), refinement.node):
            raise Discarded(refinement.node)

    def evaluate_type(self, code: Value, where: Node, arguments: Arguments) -> Value:
        return apply(code, where, arguments)

    def call_predicate(
        self, function: Value, where: Node, arguments: Arguments, forbidden: int
    ) -> Value:
        """Calls a predicate, or the body of a recursive type."""
        saved = self.forbidden, self.contracts
        self.forbidden, self.contracts = max(saved[0], forbidden), False
        try:
            return apply(function, where, arguments)
        finally:
            self.forbidden, self.contracts = saved

    def side_check(
        self, key: Hashable, check: Callable[[], object], repeated: bool = False
    ) -> None:
        """Offers the oracle a check that the rest of the run does not wait for.

        A `repeated` check is one that this run has offered already.
        """
        self.side_checks += 1
        if not self.skipping:
            site = self.next_site(key)
            if not repeated or self.oracle.wants(site):
                self.oracle.side_check(self, site, check)

    def enter(self, site: Site, check: Callable[[], object]) -> None:
        saved = self.scope, self.counts, self.forbidden, self.supply
        self.scope, self.counts, self.forbidden, self.supply = site, {}, NOTHING, None
        try:
            check()
        except Failure as failure:
            failure.entered.append(site)
            raise
        finally:
            self.scope, self.counts, self.forbidden, self.supply = saved

    def excursion(self, site: Site, check: Callable[[], object], fuel: int) -> bool:
        """Runs a check on its own fuel, then undoes its effects. Says whether it got to the end.

        A failure is left as it happened, for the report.
        """
        outer_fuel, outer_reserve, outer_trail = self.fuel, self.reserve, self.trail
        unopened, audited, inputs = len(self.unopened), len(self.audited), len(self.inputs)
        trail: list[Undoable] = []
        self.fuel = min(fuel, _STEPS_BETWEEN_CLOCKS)
        self.reserve, self.trail = fuel - self.fuel, trail
        try:
            self.enter(site, check)
        except (Discarded, Undecided, OutOfFuel, Abandoned):
            completed = False
        else:
            completed = True
        finally:
            used = fuel - self.fuel_left()
            self.fuel, self.reserve, self.trail = outer_fuel - used, outer_reserve, outer_trail
        for change in reversed(trail):
            change.undo()
        del self.unopened[unopened:], self.audited[audited:], self.inputs[inputs:]
        return completed
