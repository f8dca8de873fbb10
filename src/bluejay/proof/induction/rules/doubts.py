"""The ways in which a real value can pass a type's check, yet act unlike any that it generates.

A declared type may stand in for a call only in a search that has met none of them.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from bluejay.proof.induction.strategies import Stuck
from bluejay.runtime.equality import is_repeat
from bluejay.runtime.machine import EVERY_DRAW
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.atoms import AbstractType
from bluejay.runtime.types.base import INERT, NO_MEMBER, Type
from bluejay.runtime.types.recursive import MuType
from bluejay.runtime.types.refinements import Refinement
from bluejay.syntax import tree
from bluejay.syntax.traversal import children

if TYPE_CHECKING:
    from bluejay.analysis.outline import Outline
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.proof.induction.rules.applications import Application
    from bluejay.runtime.sites import Site
    from bluejay.runtime.types.arrows import Generated


class Doubts:
    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self._reason: str | None = None
        self._compares_opaque = False
        self._has_incomparable_type = False

    def verify(self) -> None:
        if self._compares_opaque and self._has_incomparable_type:
            raise Stuck("`==` is used on a type parameter, which may be a type that has no `==`")
        if self._reason is not None:
            raise Stuck(self._reason)

    def compared_opaque(self) -> None:
        self._compares_opaque = True

    def passed_surplus(self, machine: ProofMachine) -> None:
        """A wrapper hides extra fields from the program, but not from code in types."""
        if not machine.wraps or self._types_see_data:
            self._reason = "a value may be seen to have more fields than its type lists"

    def passed_equivalent(self) -> None:
        self._reason = "a `singletype` is given a type that is written differently"

    def passed_type(self, machine: ProofMachine, given: Type) -> None:
        """An abstract type stands only for types that can generate and check without fault."""
        # A recursive type that is handed on within its own body cannot be looked into yet.
        is_unfinished = _is_in_recursive_type(machine) and isinstance(given, MuType)
        if not is_unfinished and not given.has(machine, INERT):

            def audit() -> None:
                given.check_last(machine, given.generate(machine, machine.scope.child(0)))

            machine.side_check("instance", audit, is_repeat(machine, (None, given, given)))
        base = given
        while isinstance(base, Refinement):
            base = base.base
        if base.native not in (int, bool) and not isinstance(base, AbstractType):
            self._has_incomparable_type = True

    def assumed(self, call: Application) -> None:
        in_body = call.mode.in_predicate and call.forbidden == EVERY_DRAW
        if in_body and any(isinstance(argument, MuType) for argument in call.arguments):
            self._reason = "a recursive type is passed to a recursive function inside its own body"

    def called(self, machine: ProofMachine, function: Generated) -> None:
        """A generated function stands for real ones, which may draw, or may not return."""
        is_assumed = _is_below(function.site, machine.assumed_sites)
        if machine.mode.in_predicate and (
            is_assumed or not _surely_returns(machine, function.type)
        ):
            self._reason = "a predicate calls a function that may not return"
        may_draw = machine.forbidden == EVERY_DRAW or self._outline.scopes.draws
        stands_in = machine.frames or is_assumed
        if machine.forbidden and may_draw and stands_in and not function.type.node.deterministic:
            self._reason = "code that must be deterministic calls a function that need not be"

    @cached_property
    def _types_see_data(self) -> bool:
        free = self._outline.scopes.free
        waiting: list[tree.Node] = list(self._outline.statements)
        while waiting:
            node = waiting.pop()
            seen: list[tree.Expr] = []
            if isinstance(node, tree.Refine):
                seen = [node.base]
            elif isinstance(node, tree.Arrow) and node.parameter in free(node.codomain):
                seen = [node.domain]
            elif isinstance(node, tree.Labelled) and node.kind == "sig":
                used = {name for _, part in node.parts for name in free(part)}
                seen = [part for label, part in node.parts if label in used]
            if not all(map(_has_no_fields, seen)):
                return True
            waiting += children(node)
        return False


def _is_in_recursive_type(machine: ProofMachine) -> bool:
    return machine.mode.in_predicate and machine.forbidden == EVERY_DRAW


def _has_no_fields(written: tree.Expr) -> bool:
    """Whether a type, as it is written, plainly holds no record or module."""
    if isinstance(written, tree.Refine):
        return _has_no_fields(written.base)
    if isinstance(written, tree.Apply) and isinstance(written.function, tree.Keyword):
        return written.function.word == "singletype" or _has_no_fields(written.arguments[0])
    return isinstance(written, tree.Keyword)


def _surely_returns(machine: ProofMachine, arrow: Arrow) -> bool:
    result = arrow.codomain
    if result is None or isinstance(result, Arrow):
        return result is not None
    return result.has(machine, INERT) and result.size(machine, []) < NO_MEMBER


def _is_below(site: Site | None, tops: set[Site]) -> bool:
    while site is not None and site not in tops:
        site = site.parent
    return site is not None
