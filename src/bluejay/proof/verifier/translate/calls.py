"""Applies functions. One with no type is inlined, or copied if it is recursive.

A call of a function with a type must meet that type, and is then promised its result type.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate import values as v
from bluejay.proof.verifier.translate.context import Context
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import Draft, Duty, Place
from bluejay.proof.verifier.translate.membership import (
    codomain,
    is_data,
    is_top,
    member,
    promised,
    unfolded,
)
from bluejay.proof.verifier.translate.primitives import ARITIES, primitive
from bluejay.proof.verifier.translate.shapes import BOOL, INT, Shape
from bluejay.proof.verifier.translate.types import check, generate, wrap
from bluejay.proof.verifier.translate.values import AnyType, Value, as_type
from bluejay.syntax import tree


def apply(context: Context, function: Value, argument: Value) -> Value:
    context.spend()
    # A recursive call may be promised its type because it has returned. One that a type makes need
    # never have been made, so with that promise a function could vouch for itself.
    if context.frame.forbids_draws and context.holds_unproved(function, argument):
        raise Declined(Limit.SELF_REFERENCE)

    def one(function: Value) -> Value:
        if isinstance(function, v.Contract):
            return _by_contract(context, function, argument)
        if isinstance(function, v.Generated):
            return _answer(context, function, argument)
        parts = function.parts if isinstance(function, v.Partial) else (function,)
        if _arity(function) > 1:
            return v.Partial(None, *parts, argument)
        return _run(context, parts[0], [*parts[1:], argument])

    return context.each(function, one)


def group(function: v.Recursive) -> dict[str, Value]:
    """The functions of a `let rec` as its bodies, and the code after it, see them."""
    (statement, names), _, claims = function.label
    types = iter(function.parts[len(names) :])
    found: dict[str, Value] = {}
    for position, binding in enumerate(statement.bindings):
        value: Value = v.Recursive(function.label._replace(position=position), *function.parts)
        if binding.annotation is not None:
            arrow = next(types)
            value = v.Contract(v.Terms(binding.name, claims[position]), value, arrow, arrow)
        found[binding.name] = value
    return found


def _arity(function: Value) -> int:
    """How many more arguments a function takes before any of its code runs."""
    if isinstance(function, v.Closure):
        return len(_parameters(function.label.node)[0])
    if isinstance(function, v.Recursive):
        return len(_parameters(function.binding.value)[0])
    if isinstance(function, v.Family):
        return len(function.label.node.parameters)
    if isinstance(function, v.Primitive):
        return ARITIES[function.label]
    if isinstance(function, v.Partial):
        return _arity(function.parts[0]) - len(function.parts[1:])
    if isinstance(function, v.Contract):
        return _arity(function.parts[0]) - len(function.parts[3:])
    if isinstance(function, v.Generated | v.Choice):
        return 1
    raise Declined(Limit.FUNCTION_AS_DATA)


def _parameters(node: tree.Expr) -> tuple[list[str], tree.Expr]:
    names: list[str] = []
    while isinstance(node, tree.Lambda):
        names += node.parameters
        node = node.body
    return names, node


def _run(context: Context, function: Value, arguments: Sequence[Value]) -> Value:
    if isinstance(function, v.Family):
        return v.Mu(None, function, *arguments)
    if isinstance(function, v.Primitive):
        return primitive(context, function.label, arguments)
    if isinstance(function, v.Recursive) and function.binding.annotation is None:
        copy = context.define(
            function.binding.name,
            function.binding,
            [function, *arguments],
            lambda _, own: _inline(context, own[0], own[1:]),
        )
        return context.call(*copy)
    return _inline(context, function, arguments)


def _inline(context: Context, function: Value, arguments: Sequence[Value]) -> Value:
    if isinstance(function, v.Recursive):
        node, captured = function.binding.value, function.label.code.names
        environment = {**dict(zip(captured, function.parts, strict=False)), **group(function)}
    else:
        assert isinstance(function, v.Closure)
        node, captured = function.label
        environment = dict(zip(captured, function.parts, strict=True))
    names, body = _parameters(node)
    environment.update(zip(names, arguments, strict=True))
    return context.evaluate(body, environment)


def _apply_all(context: Context, function: Value, arguments: Sequence[Value]) -> Value:
    for argument in arguments:
        function = apply(context, function, argument)
    return function


def _take(context: Context, arrow: Value, argument: Value, name: str) -> AnyType:
    """Checks an argument, and gives the type of the result."""
    assert isinstance(arrow, v.Arrow)
    where = context.where
    place = Place(Duty.ARGUMENT, where, arrow.label.node.domain, name)
    check(context, argument, as_type(arrow.parts[0]), place)
    result = codomain(context, arrow, argument)
    context.where = where
    return result


def _answer(context: Context, function: v.Generated, argument: Value) -> Value:
    (source, is_stand_in), (arrow, *history) = function.label, function.parts
    assert isinstance(arrow, v.Arrow)
    types_passed = context.types_passed
    result = _take(context, arrow, argument, source.name)
    if is_stand_in and context.types_passed != types_passed:
        raise Declined(Limit.TYPE_ARGUMENT)
    # At `top`, a string and its list of code points are two arguments with one term.
    is_sorted = isinstance(argument, Draft) and not is_top(as_type(arrow.parts[0]))
    if arrow.label.node.deterministic and is_sorted and not is_stand_in:
        if isinstance(result, v.Arrow):
            return v.Generated(function.label, result, *history, argument)
        if is_data(context, result):
            answer = Draft(source, tuple(map(v.as_data, [*history, argument])), Shape())
            context.assume(member(context, answer, result))
            return answer
    context.note_draw()
    return generate(context, result, source.name, is_stand_in)


def _by_contract(context: Context, function: v.Contract, argument: Value) -> Value:
    terms, (inner, declared, left, *earlier) = function.label, function.parts
    arguments = [*earlier, argument]
    types_passed = context.types_passed
    result = _take(context, left, argument, terms.name)
    if context.types_passed != types_passed:
        terms = terms._replace(is_instance=True)
    if terms.claim is not None:
        context.frame.needs.safe[terms.claim] = None
    if is_data(context, result):
        return _call(context, v.Contract(terms, inner, declared, declared), arguments, result)
    if _arity(function) > 1:
        rest = unfolded(context, result)
        if not isinstance(rest, v.Arrow):
            raise Declined(Limit.FUNCTION_AS_DATA)
        return v.Contract(terms, inner, declared, rest, *arguments)
    if terms.claim is not None:
        context.frame.needs.kept[terms.claim] = None
    if isinstance(inner, v.Recursive) and inner.binding.annotation is not None:
        return _stand_in(context, terms, result)
    # The claim answers for the assertions in the body.
    with context.within(replace(context.frame, events=[])) as events:
        value = _apply_all(context, inner, arguments)
    context.frame.events += [e for e in events if not _is_covered(e)]
    return wrap(context, value, result, terms._replace(is_returned=True))


def _is_covered(event: d.Event) -> bool:
    """Whether a draw is forbidden depends on the caller."""
    if isinstance(event, d.Assertion):
        return event.place.duty is not Duty.PURITY
    return isinstance(event, d.Scope)


def _stand_in(context: Context, terms: v.Terms, result: AnyType) -> Value:
    """The result of a call whose body is not translated.

    Only that translation would show that `==` is never used on the members of a type argument.
    """
    if terms.is_instance:
        raise Declined(Limit.TYPE_ARGUMENT)
    if terms.claim is not None:
        context.frame.needs.kept[terms.claim] = None
    context.note_draw()
    context.frame.needs.recurs = True
    context.assume(context.fresh("returns", BOOL))
    return generate(context, result, terms.name, is_stand_in=True)


def _call(context: Context, function: v.Contract, arguments: list[Value], result: AnyType) -> Value:
    """A call that gives data."""
    terms, where = function.label, context.where
    code = (terms.claim, context.skeletons.of(function))
    key = (code, *map(context.skeletons.of, arguments))
    if key in context.undefinable:
        return _stand_in(context, terms, result)
    try:
        with context.shapes.attempt():
            copy = context.define(
                terms.name,
                code,
                [function, *arguments],
                lambda definition, own: _define(context, definition, own[0], own[1:]),
                is_typed=True,
            )
    except Declined:
        if terms.is_instance:
            raise
        context.undefinable.add(key)
        context.where = where
        return _stand_in(context, terms, result)
    value = context.call(*copy)
    condition = promised(context, value, result)
    call = None if where is None else d.TypedCall(where, terms.name, value)
    context.frame.events.append(d.Promise(context.frame.guard, condition, terms.claim, call))
    return value


def _define(
    context: Context, definition: d.Definition, function: Value, arguments: list[Value]
) -> Value:
    assert isinstance(function, v.Contract)
    terms, (inner, declared, _) = function.label, function.parts
    left = as_type(declared)
    with context.within(replace(context.aside(), effects=d.Effects())) as events:
        for argument in arguments:
            arrow = unfolded(context, left)
            assert isinstance(arrow, v.Arrow)
            if isinstance(argument, Draft):
                left = _take(context, arrow, argument, terms.name)
            else:
                left = codomain(context, arrow, argument)
    for event in reversed(events):
        if isinstance(event, d.Assertion):
            met = d.implies(event.guard, event.condition)
            definition.precondition = d.both(met, definition.precondition)
    is_general = not (terms.is_returned or function.holes) and all(map(_is_plain, arguments))
    if terms.claim is not None and is_general:
        seed = Draft(d.Plain.SEED, (), INT)
        call = d.Call(definition, d.Aspect.VALUE)
        value = Draft(call, (*definition.parameters, seed), definition.shape)
        definition.postcondition = terms.claim, promised(context, value, left)
    return _apply_all(context, inner, arguments)


def _is_plain(argument: Value) -> bool:
    """Whether it is data, or a type with no code in it, so that passing it needs no proof."""
    plain = v.Atom | v.Abstract | v.ListType | v.Product | v.Sum
    return isinstance(argument, Draft) or (
        isinstance(argument, plain) and all(map(_is_plain, argument.parts))
    )
