"""A machine on which a call can be followed part of the way, and taken up again later."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, NoReturn

from bluejay.proof.induction.modes import (
    BLOCKING,
    DEFERRING,
    FREE,
    REQUIRING,
    Blocked,
    Mode,
)
from bluejay.proof.induction.validity import always_true
from bluejay.runtime.compile.compiler import Compiler
from bluejay.runtime.equality import identical
from bluejay.runtime.machine import NOTHING, Forbidden, Machine
from bluejay.runtime.signals import Cause, Failure, Undecided
from bluejay.runtime.types.atoms import AbstractType
from bluejay.runtime.values import NIL, Arguments, Cons, Lazy, Value
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.proof.induction.inference.generation import Builder
    from bluejay.proof.induction.inference.shapes import Grammar
    from bluejay.proof.induction.prover import Prover
    from bluejay.proof.induction.rules.applications import Application
    from bluejay.proof.induction.rules.lemmas import Frame
    from bluejay.runtime.hooks import Hooks
    from bluejay.runtime.oracle import Oracle
    from bluejay.runtime.sites import Site
    from bluejay.runtime.types.base import Type
    from bluejay.runtime.types.refinements import Refinement
    from bluejay.syntax.tree import Binding, Node

ASSUMPTION = tree.Name((-1, -1), "assumption")
"""The place of a condition whose false side is discarded."""


class ProofMachine(Machine):
    def __init__(
        self, prover: Prover, clock: Callable[[], None], hooks: Hooks, wraps: bool
    ) -> None:
        super().__init__(clock, hooks, wraps)
        self.prover = prover
        self.nowhere = tree.Name((-1, -1), "")
        """The place of what the proof does, and the program does not."""
        self.compiler = Compiler(self, prover.outline.scopes)

    def begin(self, oracle: Oracle, root: Site, fuel: int) -> None:
        super().begin(oracle, root, fuel)
        self.mode = Mode()
        self.strict_calls = 0
        self.is_summarising = False
        """Whether this run has begun to find out what an inferred shape must hold."""
        self.frames: list[Frame] = []
        self.offered: dict[Hashable, list[Arguments]] = {}
        self.lemmas: dict[Site, Hashable] = {}
        """The side checks that are lemmas, with a key if no path bears on them."""
        self.applications: dict[Value, list[Application]] = {}
        self.assumed_sites: set[Site] = set()
        self.definitions: dict[Site, Callable[[], Value]] = {}
        """How to work out, when it is looked at, the lazy value that stands for a result."""
        self.watchers: dict[Lazy, list[Callable[[], None]]] = {}
        self.origins: dict[int, Lazy] = {}
        self.abstracts: dict[Hashable, AbstractType] = {}
        self.builders: dict[Hashable, Builder] = {}
        self.summarised: dict[Hashable, Grammar] = {}
        self._names: dict[AbstractType, Hashable | None] = {}
        self._opening: set[Lazy] = set()
        self._deepened: set[Site] = set()

    @contextmanager
    def working(self, mode: Mode, forbidden: Forbidden = NOTHING) -> Iterator[None]:
        context = self.context
        saved = self.mode, self.skipping, context.forbidden
        self.mode, self.skipping, context.forbidden = mode, mode.trusted, forbidden
        try:
            yield
        except Failure:
            if mode.trusted:
                # It may be a stand-in that fails, so the path is not impossible, only unknown.
                raise Blocked from None
            raise
        finally:
            self.mode, self.skipping, context.forbidden = saved

    def assume(self, condition: Value) -> None:
        if not self.decide(condition, ASSUMPTION):
            self.discard(Cause.PROVED_FACT)

    def discard(self, cause: Cause, where: Node | None = None) -> NoReturn:
        """A real run need not wait for a predicate, so one that stops rules nothing out."""
        is_speculative = cause is Cause.ASSUMPTION and self.mode.in_predicate
        super().discard(Cause.SPECULATION if is_speculative else cause, where)

    def enter(self, site: Site, check: Callable[[], object]) -> None:
        with self.working(Mode(self.mode.in_predicate)):
            super().enter(site, check)

    def call_predicate(
        self, function: Value, where: Node, arguments: Arguments, forbidden: Forbidden
    ) -> Value:
        saved, self.mode = self.mode, self.mode._replace(in_predicate=True)
        try:
            return super().call_predicate(function, where, arguments, forbidden)
        finally:
            self.mode = saved

    def evaluate_type(self, code: Value, where: Node, arguments: Arguments) -> Value:
        """Without wrappers a real call goes on even if its type never comes to a value."""
        if self.wraps:
            return super().evaluate_type(code, where, arguments)
        return self.call_predicate(code, where, arguments, NOTHING)

    def wrapped(self, promised: Type | None, value: Value, owner: Binding | None) -> Value:
        return promised.wrap(self, value, owner) if promised and self.wraps else value

    def require(self, refinement: Refinement, value: Value) -> None:
        """A predicate that would open values without end is put off until they are opened."""
        saved = self.mode
        self.mode = saved._replace(stage=BLOCKING if saved.stage >= DEFERRING else REQUIRING)
        try:
            super().require(refinement, value)
        except Blocked as blocked:
            if saved.stage != DEFERRING or saved.strict or blocked.lazy is None:
                raise

            def resume() -> None:
                with suppress(Blocked), self.working(Mode(trusted=True, stage=DEFERRING)):
                    self.require(refinement, value)

            self.watchers.setdefault(blocked.lazy, []).append(resume)
        finally:
            self.mode = saved

    def may_compare(self, left: Value, right: Value) -> bool:
        """Independent results cover equal ones, and unopened values take for ever to compare."""
        return not all(isinstance(side, Lazy) and side.value is None for side in (left, right))

    def alike(self, left: Type, right: Type) -> bool:
        numbers: list[tuple[Value, Value]] = []
        if not identical(left, right, numbers):
            return False
        algebra = self.oracle.algebra
        every = algebra.all_of([algebra.compare("==", *pair) for pair in numbers])
        return id(every) in always_true(self, [every])

    def force(self, lazy: Lazy) -> Value:
        value = super().force(lazy)
        for watcher in self.watchers.pop(lazy, ()):
            watcher()
        return value

    def open(self, lazy: Lazy) -> Value:
        if lazy.source is not None:
            return lazy.open(self)
        mode, is_near = self.mode, self._is_near(lazy.site)
        if mode.strict or mode.stage == BLOCKING or lazy in self._opening:
            raise Blocked(lazy)
        if self.trail is not None:
            raise Undecided
        if mode.unfolding is not None:
            if not is_near or mode.unfolding.waits_for(lazy):
                raise Blocked(lazy)
            self._deepened.add(lazy.site)
        definition = self.definitions.pop(lazy.site, None)
        self._opening.add(lazy)
        try:
            value = self._defined_value(lazy, definition) if definition and is_near else None
            if value is None:
                stage = DEFERRING if mode.stage == REQUIRING else FREE
                with self.working(Mode(trusted=mode.trusted, stage=stage)):
                    value = lazy.open(self)
                self.origins[id(value)] = lazy
        finally:
            self._opening.remove(lazy)
        return value

    def specimen(self, lazy: Lazy, made_here: bool) -> Callable[[], Lazy] | None:
        """A fresh value, since facts about this one would make its check say less of the rest."""
        if not made_here and super().specimen(lazy, made_here) is None:
            return None

        def fresh() -> Lazy:
            made = Lazy(
                lazy.types[:1], self.context.scope.child("specimen"), lazy.is_list, lazy.origin
            )
            for wrapper in lazy.types[1:]:
                made = wrapper.wrap(self, made, None)
            return made

        return fresh

    def is_specimen_typical(self, lazy: Lazy, expected: Type) -> bool:
        return True

    def name_of(self, abstract: AbstractType) -> Hashable | None:
        """Stands for the same type in other runs. One that was not generated names itself."""
        return self._names.get(abstract, abstract)

    def type_named(self, name: Hashable) -> Type | None:
        if isinstance(name, str):
            return self.compiler.keyword(name)  # type: ignore[no-any-return]
        return name if isinstance(name, AbstractType) else self.abstracts.get(name)

    def register(self, abstract: AbstractType) -> None:
        """Names a type by its label and its number.

        One that a run makes while it works out a shape gets no name. The run that uses the shape
        does not make that type, and the same number would mean another one there.
        """
        if self.is_summarising and (abstract.is_answer or self._opening):
            self._names[abstract] = None
            return
        number = sum(old.name == abstract.name for old in self._names)
        name = (abstract.name, number, abstract.is_comparable)
        self._names[abstract], self.abstracts[name] = name, abstract

    def _defined_value(self, lazy: Lazy, definition: Callable[[], Value]) -> Value:
        self._deepened.add(lazy.site)
        try:
            value = definition()
        except Blocked:
            return None
        if (value is NIL or type(value) is Cons) != lazy.is_list:
            return None
        return value

    def _is_near(self, site: Site | None) -> bool:
        """An unfolding may look one level into data that the program itself has not looked at."""
        while site is not None:
            site = site.parent
            if site in self._deepened:
                return False
        return True
