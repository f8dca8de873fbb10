"""Laws, and their instances at the sorts and the functions that a file uses.

`length (map f l) == length l` is proved once, for abstract types and any `f`. But the logic has a
separate copy of `map` for each function that it is given, so each copy needs its own instance.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate import values as v
from bluejay.proof.verifier.translate.context import Context, Frame
from bluejay.proof.verifier.translate.datatypes import Datatypes
from bluejay.proof.verifier.translate.declines import Declined
from bluejay.proof.verifier.translate.drafts import Claim, Definition, Draft, Duty, Place
from bluejay.proof.verifier.translate.membership import codomain, unfolded
from bluejay.proof.verifier.translate.shapes import BOOL, UNIT, Kind, Shape
from bluejay.proof.verifier.translate.types import check, generate
from bluejay.proof.verifier.translate.values import Value, as_type

_Choices = dict[Shape | d.Unknown, Value]
"""A type for the shape of each abstract type, and a function for the source of each callback."""


def is_equation(claim: Claim) -> bool:
    """Whether it is a law in the usual form: it gives a boolean that must be true."""
    return claim.result is not None and _demand(claim) is claim.result


def is_law(claim: Claim) -> bool:
    """Whether it is stated for what it shows, and not for what it gives."""
    result, demand = claim.result, _demand(claim)
    if claim.declined is not None or result is None:
        return False
    is_apart = demand is not None and result.shape.root is BOOL and not _mentions(demand, result)
    return is_apart or result is d.TRUE or result.shape.root is UNIT or is_equation(claim)


def _demand(claim: Claim) -> Draft | None:
    """What the claim's type asks of its result."""
    events = claim.events
    while events and isinstance(events[-1], d.Scope):
        events = events[-1].events
    last = events[-1] if events else None
    return last.condition if isinstance(last, d.Assertion) and last.promised else None


def _mentions(whole: Draft, part: Draft) -> bool:
    seen, pending = {whole}, [whole]
    while pending:
        new = set(pending.pop().args) - seen
        seen |= new
        pending += new
    return part in seen


def instances(
    context: Context, law: Claim, function: v.Contract, uses: Sequence[Definition]
) -> Iterator[Claim]:
    """One for each way in which `uses` copy a recursive function that the law calls."""
    tried = context.trials.get(law, [])
    generic = [_identity(argument) for argument in tried if not isinstance(argument, Draft)]
    if not generic or None in generic:
        return
    sorts = Datatypes()

    def likeness(value: Value) -> Hashable:
        if isinstance(value, v.Abstract):
            return sorts.sort(value.label)
        return context.skeletons.of(value), *[sorts.sort(hole.shape) for hole in v.holes(value)]

    seen = {tuple(likeness(argument) for argument in tried if not isinstance(argument, Draft))}
    for own in law.needs.called:
        for use in uses:
            choices = _choices(context, own, use)
            chosen = [choices[each] for each in generic if each in choices]
            context.renew_allowance()
            try:
                if len(chosen) < len(generic) or (key := tuple(map(likeness, chosen))) in seen:
                    continue
                seen.add(key)
                with context.shapes.attempt():
                    instance = _instance(context, law, function, iter(chosen))
            except Declined:
                continue
            yield instance


def _instance(context: Context, law: Claim, function: v.Contract, chosen: Iterator[Value]) -> Claim:
    """It needs no proof of its own, but for one that the chosen values have their types."""
    instance = Claim(law.name, law.statement, context=law.context, is_given=True, serial=law.serial)
    fitness = Claim(law.name, law.statement, serial=law.serial)
    instance.needs.kept.update({law: None, fitness: None})
    value, type = function.parts[0], as_type(function.parts[1])
    with context.within(Frame(instance.events, needs=instance.needs)):
        for generic in context.trials[law]:
            arrow = unfolded(context, type)
            assert isinstance(arrow, v.Arrow)
            domain = as_type(arrow.parts[0])
            if isinstance(generic, Draft):
                argument = generate(context, domain, "argument")
            else:
                argument = v.refilled(next(chosen), lambda hole: context.fresh("hole", hole.shape))
                with context.within(Frame(fitness.events, needs=fitness.needs)):
                    check(context, argument, domain, Place(Duty.ARGUMENT, None))
            value, type = context.apply(value, argument), codomain(context, arrow, argument)
        check(context, value, type, Place(Duty.RESULT, None), instance)
    return instance


def _identity(generic: Value) -> Shape | d.Unknown | None:
    if isinstance(generic, v.Generated):
        return generic.label.answers
    return generic.label if isinstance(generic, v.Abstract) else None


def _choices(context: Context, own: Definition, use: Definition) -> _Choices:
    """What `use` has where the law's copy of the same code has something generic."""
    (code, generic), (other, actual) = context.copies[own], context.copies[use]
    choices: _Choices = {}
    if code != other:
        return choices
    shapes = [(own.shape, use.shape)]
    values = list(zip(generic, actual, strict=True))
    for first, second in values:
        if isinstance(first, Draft) and isinstance(second, Draft):
            shapes.append((first.shape, second.shape))
        elif isinstance(first, v.Generated) and len(first.parts) == 1:
            choices[first.label.answers] = second
        elif isinstance(first, v.Static) and isinstance(second, v.Static):
            is_alike = first.label == second.label and first.skeleton != second.skeleton
            values += zip(first.parts, second.parts, strict=False) if is_alike else ()
    seen = set()
    for pair in shapes:
        one, another = pair[0].root, pair[1].root
        if one.kind is Kind.ABSTRACT:
            choices.setdefault(one, v.Abstract(another))
        elif one not in seen:
            seen.add(one)
            shapes += [(p, another.parts[at]) for at, p in one.parts.items() if at in another.parts]
    return choices
