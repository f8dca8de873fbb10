"""When a function's declared type may stand in for a call of it.

Its lemma is proved on generated arguments, and the call is given a generated result. So each real
value that passes the type's check must act like one that the type generates. That is shown here
from the effects of the type and of the program. Where it is not, the contract is inferred instead.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bluejay.analysis.effects import HOLDS_NO_TYPES, INERT, KEEPS_FIELDS, Effect
from bluejay.proof.induction.modes import Stuck
from bluejay.runtime.equality import is_repeat
from bluejay.runtime.machine import INPUT, NOTHING
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.atoms import AbstractType, TypeType
from bluejay.runtime.types.base import Type
from bluejay.runtime.types.refinements import unrefined
from bluejay.runtime.values import Text

if TYPE_CHECKING:
    from bluejay.analysis.outline import Outline
    from bluejay.proof.induction.machine import ProofMachine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.types.arrows import Generated
    from bluejay.runtime.values import Arguments


class Typing(NamedTuple):
    """A function's declared type, worked out for the arguments of one call."""

    domains: tuple[Type, ...]
    result: Type


class Shown(NamedTuple):
    """What the text shows of all the code that one declaration can come to."""

    reads_no_input: bool = False
    hides_surplus: bool = False


def shown_of(outline: Outline, statement: int, wraps: bool) -> Shown:
    may_read = outline.effects_of_run(statement) & (Effect.DRAWS | Effect.UNKNOWN)
    return Shown(not may_read, _hides_surplus(outline, statement, wraps))


def may_stand_in(machine: ProofMachine, typing: Typing, arguments: Arguments) -> bool:
    instances = list(_type_arguments(typing, arguments).values())
    others = [domain for domain in typing.domains if not isinstance(domain, TypeType)]
    types = [typing.result, *others, *instances]
    return (
        all(_holds_no_types(machine, each) for each in types)
        and all(_acts_as_abstract(machine, each) for each in instances)
        and (
            all(each.has(machine, KEEPS_FIELDS) for each in types)
            or machine.prover.shown.hides_surplus
        )
    )


def incomparable(typing: Typing, arguments: Arguments) -> frozenset[int]:
    """The places of the type arguments whose members have no `==`, as the lemma must allow for."""
    instances = _type_arguments(typing, arguments)
    return frozenset(place for place, each in instances.items() if not _has_equality(each))


def audit_type_arguments(machine: ProofMachine, typing: Typing, arguments: Arguments) -> None:
    """An abstract type generates and checks without fault, so each real one must too."""
    for given in _type_arguments(typing, arguments).values():
        if not given.has(machine, INERT):

            def audit(given: Type = given) -> None:
                given.check_last(machine, given.generate(machine, machine.context.scope.child(0)))

            machine.side_check("instance", audit, is_repeat(machine, (None, given, given)))


def require_result(machine: ProofMachine, codomain: Type) -> None:
    """A predicate that waits for a function with no result never ends, and so says nothing."""
    is_total = isinstance(codomain, Arrow) or codomain.surely_generates(machine)
    if machine.mode.in_predicate and not is_total:
        raise Stuck("a predicate calls a function that may not return")


def answers_as_real(machine: ProofMachine, function: Generated) -> bool:
    """Whether this call of a generated function is safe for every real one of its type."""
    if machine.mode.in_predicate and _is_below(function.site, machine.assumed_sites):
        # It stands for a function that an assumed call returned, and that one may never end.
        return False
    if function.type.node.deterministic:
        return True
    # A real `->` function may draw where this one does not.
    forbidden = machine.context.forbidden
    return forbidden is NOTHING or (forbidden is INPUT and machine.prover.shown.reads_no_input)


def _holds_no_types(machine: ProofMachine, each: Type) -> bool:
    """A real type inside a value is out of sight here, so nothing could be shown of it."""
    return each.has(machine, HOLDS_NO_TYPES)


def _acts_as_abstract(machine: ProofMachine, instance: Type) -> bool:
    """The lemma's abstract type wraps nothing, so the real one's wrappers must not matter."""
    return instance.wrap_keeps_generated(machine)


def _hides_surplus(outline: Outline, statement: int, wraps: bool) -> bool:
    """Whether no code of a run can tell that a record has more fields than its type lists.

    A wrapper hides them from the program, but predicates and dependent types see values unwrapped.
    """
    effects = outline.effects_of_run(statement)
    if effects & Effect.UNKNOWN:
        return False
    if not effects & Effect.SEES_FIELDS or (wraps and not effects & Effect.TYPES_SEE_DATA):
        return True
    return outline.effects.has_no_surplus(outline.code_of_run(statement))


def _type_arguments(typing: Typing, arguments: Arguments) -> dict[int, Type]:
    pairs = enumerate(zip(typing.domains, arguments, strict=True))
    return {
        place: argument
        for place, (domain, argument) in pairs
        if isinstance(domain, TypeType) and isinstance(argument, Type)
    }


def _has_equality(instance: Type) -> bool:
    base = unrefined(instance)[0]
    return (
        base.is_comparable if isinstance(base, AbstractType) else base.native in (int, bool, Text)
    )


def _is_below(site: Site | None, tops: set[Site]) -> bool:
    while site is not None and site not in tops:
        site = site.parent
    return site is not None
