"""Each contract that a path relies on is proved in a side check of that path."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bluejay.analysis.effects import WRAPS_QUIETLY, Effect
from bluejay.proof.induction.inspection import fingerprint, same
from bluejay.proof.induction.modes import Mode, Stuck
from bluejay.runtime.calls import apply
from bluejay.runtime.machine import CALLED, EVERY_DRAW, RETURNED, TRIED
from bluejay.runtime.signals import Failure, Finished, Undecided
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.atoms import AbstractType
from bluejay.runtime.values import Arguments, Value

if TYPE_CHECKING:
    from bluejay.proof.induction.inference.contracts import Contract
    from bluejay.proof.induction.rules.functions import Recursive
    from bluejay.runtime.types.base import Type


class Frame(NamedTuple):
    """A lemma in progress. It has `arguments` only while the function's body runs."""

    function: Recursive
    contract: Contract
    fixed: Arguments
    arguments: Arguments | None


def offer(function: Recursive, contract: Contract, fixed: Arguments) -> None:
    """Sees to it that the search proves a contract, once on each path."""
    machine = function.machine
    offered = machine.offered.setdefault((function, contract), [])
    if any(same(fixed, earlier) for earlier in offered):
        return
    offered.append(fixed)
    site = machine.next_site(("lemma", function.binding.span[0]))
    prints = (function.fingerprint(), fingerprint(machine, fixed))
    machine.lemmas[site] = None if None in prints else (contract, *prints)
    machine.oracle.side_check(machine, site, lambda: _prove_on_fork(function, contract, fixed))


def _prove_on_fork(function: Recursive, contract: Contract, fixed: Arguments) -> None:
    machine = function.machine
    if machine.trail is not None:
        raise Undecided
    # What the path has assumed of other calls must not narrow a lemma that other paths rely on.
    machine.applications = {}
    try:
        prove(function, contract, fixed)
    except Failure as failure:
        # Not left as a failure, which an enclosing unfolding would pass over.
        raise Stuck(f"`{contract.name}` could not be proved", failure) from None
    raise Finished


def prove(function: Recursive, contract: Contract, fixed: Arguments) -> None:
    """Runs the body on any arguments that the contract allows. Nothing may follow in the run."""
    machine = function.machine
    machine.frames.append(Frame(function, contract, fixed, None))
    with machine.working(Mode(contract.in_predicate)):
        arrows: list[Arrow] = []
        promised = None
        if contract.declared:
            arguments, promised = _declared_arguments(function, contract, arrows)
        else:
            machine.is_summarising = True
            arguments = contract.any_arguments(function, fixed, machine.context.scope)
        machine.frames[-1] = Frame(function, contract, fixed, arguments)
        is_deterministic = bool(arrows) and arrows[-1].node.deterministic
        machine.context.forbidden = EVERY_DRAW if is_deterministic else contract.situation.forbidden
        if contract.in_predicate:
            result = machine.call_predicate(
                function.inner, function.binding, arguments, machine.context.forbidden
            )
        else:
            result = apply(function.inner, function.binding, arguments)
        machine.frames[-1] = Frame(function, contract, fixed, None)
    with machine.working(Mode(contract.in_predicate)):
        machine.progress.update((arrow.node, RETURNED) for arrow in arrows)
        if promised is None:
            contract.returned(machine, result)
        else:
            _check_result(function, promised, result)


def _check_result(function: Recursive, promised: Type, result: Value) -> None:
    """A real call wraps this result, and an assumed one only a stand-in, so that is tried too."""
    machine = function.machine
    if not promised.has(machine, WRAPS_QUIETLY):
        machine.side_check("wrap", lambda: machine.wrapped(promised, result, function.binding))
    promised.check_last(machine, result)


def _declared_arguments(
    function: Recursive, contract: Contract, arrows: list[Arrow]
) -> tuple[Arguments, Type]:
    """At the sites that a plain check uses, so that a failure can be tried on the real program."""
    machine, rest, arguments = function.machine, function.type, []
    for place in range(function.arity):
        if not isinstance(rest, Arrow):
            raise Stuck(f"the type of `{function.binding.name}` is not a plain function type")
        arrows.append(rest)
        machine.advance(rest.node, TRIED)
        argument = rest.domain.generate(
            machine, machine.context.scope.child(rest.node.parameter or 0)
        )
        machine.advance(rest.node, CALLED)
        machine.context = machine.context.at(machine.context.scope.child(1))
        if place in contract.situation.incomparable and isinstance(argument, AbstractType):
            argument.effects |= Effect.LACKS_EQUALITY
            machine.register(argument)
        arguments.append(argument)
        rest = rest.result(argument)
    assert rest is not None
    return tuple(arguments), rest
