"""What a symbolic run knows, where it is, and the clauses that it has written."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from enum import Enum, IntEnum, auto
from typing import NamedTuple, TypeAlias, TypeVar

from bluejay.proof.verifier.horn.clauses import Clause, is_atom
from bluejay.proof.verifier.horn.encoding.values import Place, Value, either
from bluejay.proof.verifier.logic.sorts import BOOL
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, Term, conjunction, ite, negation
from bluejay.syntax.tree import Node

Path: TypeAlias = tuple[Term, ...]
"""Atoms and formulas that hold on the way to some point."""
Outcomes: TypeAlias = list[tuple[Path, Value]]
"""Every way in which some code can return."""

_Item = TypeVar("_Item")

_MOST_STEPS = 12_000
"""In one pass, which other engines wait for. Larger programs are seldom solved anyway."""
_STEPS_BETWEEN_WAITS = 256
_NODES_PER_STEP = 32


class Obstacle(Enum):
    UNKNOWN_CONSTRUCT = auto()
    POLYMORPHIC_ARGUMENT = auto()
    """A generated function is given a type, so parametricity limits what it can return."""
    REPEATED_ABSTRACT_TYPE = auto()
    """Abstract types are made in a loop, so they cannot be told apart by where they are made."""
    CIRCULAR_TYPE = auto()
    OVERLAPPING_UNION = auto()
    """A value's kind does not tell which part of a union it is to be held to."""
    UNBOUNDED_SHAPE = auto()
    """Records, lists, functions or types nest ever deeper."""
    TOO_LARGE = auto()


class Declined(Exception):
    def __init__(self, obstacle: Obstacle, where: Node | None = None) -> None:
        super().__init__(obstacle)
        self.obstacle = obstacle
        self.where = where


class Forbidden(IntEnum):
    NOTHING = 0
    INPUT = 1
    EVERY_DRAW = 2


class Context(NamedTuple):
    """Only `forbidden` and `repeats` bear on soundness. The rest keeps calls apart."""

    site: Place
    """The chain of calls that leads here."""
    inlined: tuple[Hashable, ...]
    """The code of the calls that are being run in place."""
    summarised: Mapping[Hashable, Place]
    """The code of the calls that are being summarised, with the place of its predicates."""
    ghosts: tuple[Term, ...] | None
    """Terms that every predicate inside a summarised call may speak of. None outside of one."""
    forbidden: Forbidden
    repeats: bool
    """Whether this one symbolic evaluation may stand for several in one run."""

    def at(self, key: Hashable) -> Context:
        return self._replace(site=self.site.site(key))

    def forbidding(self, forbidden: Forbidden) -> Context:
        return self._replace(forbidden=max(self.forbidden, forbidden))


class Output:
    """The clauses of one pass over the program."""

    def __init__(self, waiting: Callable[[], None]) -> None:
        self.clauses: dict[Clause, None] = {}
        self.steps = 0
        self._waiting = waiting

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > _MOST_STEPS:
            raise Declined(Obstacle.TOO_LARGE)
        if self.steps % _STEPS_BETWEEN_WAITS < steps:
            self._waiting()

    def add(self, path: Path, head: Term) -> None:
        # A long clause costs little here, but much each time that it is printed for a solver.
        self.spend(
            sum(1 + min(term.size, _MOST_STEPS) // _NODES_PER_STEP for term in (*path, head))
        )
        self.clauses[Clause(path, head)] = None

    def fail(self, path: Path) -> Outcomes:
        """Demands that no run comes this way. That is sound even where no error is due."""
        self.add(path, FALSE)
        return []

    def require(self, condition: Term, path: Path) -> None:
        for failing in assuming(negation(condition), path):
            self.fail(failing)

    def only_booleans(self, outcomes: Outcomes) -> list[tuple[Path, Term]]:
        kept = []
        for path, value in outcomes:
            if isinstance(value, Term) and value.sort is BOOL:
                kept.append((path, value))
            else:
                self.fail(path)
        return kept


def assuming(condition: Term, path: Path) -> list[Path]:
    """The path with the condition, unless that is plainly impossible."""
    if condition is TRUE or condition in path:
        return [path]
    return [] if condition is FALSE or negation(condition) in path else [(*path, condition)]


def branch(
    condition: Term,
    path: Path,
    then: Callable[[Path], Outcomes],
    otherwise: Callable[[Path], Outcomes],
) -> Outcomes:
    """The outcomes of both branches, merged into one if neither needs a predicate."""
    first = [outcome for taken in assuming(condition, path) for outcome in then(taken)]
    second = [each for taken in assuming(negation(condition), path) for each in otherwise(taken)]
    if len(first) == len(second) == 1:
        # Each path extends `path` by the condition or its negation, and then by its own facts.
        facts = [outcomes[0][0][len(path) + 1 :] for outcomes in (first, second)]
        if not any(map(is_atom, facts[0] + facts[1])):
            value = either(condition, first[0][1], second[0][1])
            if value is not None:
                fact = ite(condition, conjunction(facts[0]), conjunction(facts[1]))
                return [(merged, value) for merged in assuming(fact, path)]
    return first + second


def in_turn(
    items: Iterable[_Item], path: Path, run: Callable[[_Item, list[Value], Path], Outcomes]
) -> list[tuple[Path, list[Value]]]:
    """Runs something for each item from left to right, giving it the values so far."""
    states: list[tuple[Path, list[Value]]] = [(path, [])]
    for item in items:
        states = [
            (after, [*values, value])
            for before, values in states
            for after, value in run(item, values, before)
        ]
    return states
