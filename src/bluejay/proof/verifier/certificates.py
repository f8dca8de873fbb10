"""What a search hands to the checker: a lemma with its proof.

A proof is a tree of case splits. Each leaf is one query: the lemma's statement must follow
from the cases chosen and the hints given on the way there. Every hint is true by construction, so
a needless one costs only time. The checker never rewrites; congruence does that within the query.

To generalise a goal, or to induct inside a proof, prove another `Lemma` and give an `Instance`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from bluejay.proof.verifier.logic.goals import Cue, Fact
from bluejay.proof.verifier.logic.terms import Term
from bluejay.proof.verifier.logic.traversal import Substitution


@dataclass(frozen=True, eq=False)
class Unfold:
    """The call equals its function's body, if the arguments are in the function's domain."""

    call: Term


@dataclass(frozen=True, eq=False)
class Instance:
    """A fact of the goal, or another lemma, with terms for some of its variables."""

    source: Fact | Lemma
    substitution: Substitution


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """The statement being proved, with terms for some variables, provided that it is smaller."""

    substitution: Substitution


Hint: TypeAlias = Unfold | Instance | Hypothesis


@dataclass(frozen=True, eq=False)
class Everywhere:
    """A hint for all values of some variables. The solver picks instances, as the cue tells it."""

    hint: Hint
    cue: Cue


@dataclass(frozen=True, eq=False)
class Solve:
    """A leaf."""

    hints: tuple[Hint, ...] = ()
    axioms: tuple[Everywhere, ...] = ()


@dataclass(frozen=True, eq=False)
class Use:
    """Gives hints to every leaf of a proof."""

    hints: tuple[Hint, ...]
    proof: Proof


@dataclass(frozen=True, eq=False)
class Cases:
    """Assumes the condition, then its negation. This is also how to cut in a formula."""

    condition: Term
    then: Proof
    otherwise: Proof


@dataclass(frozen=True, eq=False)
class Destruct:
    """Assumes in turn that the subject equals each pattern.

    There is one pattern for each constructor of its sort, in any order. A pattern's arguments are
    new variables, or patterns of sorts that have one constructor.
    """

    subject: Term
    cases: tuple[tuple[Term, Proof], ...]


Proof: TypeAlias = Solve | Use | Cases | Destruct


@dataclass(frozen=True, eq=False)
class Structural:
    """A hypothesis is smaller if it puts a proper part of the variable in its place.

    A part is reached by selectors, and by the variables of `Destruct` patterns.
    """

    variable: Term


@dataclass(frozen=True, eq=False)
class Measure:
    """A hypothesis is smaller if it lowers this integer, which was not negative."""

    term: Term


@dataclass(frozen=True, eq=False)
class Recursion:
    """A hypothesis is smaller if it turns the call into one of those at its function's `sites`.

    Only the `measured` arguments have to agree.
    """

    call: Term


Order: TypeAlias = Structural | Measure | Recursion


@dataclass(frozen=True, eq=False)
class Lemma:
    """A formula for all values of its variables. With an order, the proof is by induction."""

    statement: Term
    proof: Proof
    order: Order | None = None
