"""Generates, checks and wraps values of any type.

Wrapping data does nothing, since no record is wider than its type. The arguments of a call are not
wrapped either: the callee's claim shows that it uses them as their types allow.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate import values as v
from bluejay.proof.verifier.translate.context import Context
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import FALSE, Draft, Duty, Place
from bluejay.proof.verifier.translate.membership import (
    codomain,
    each_field,
    is_data,
    is_top,
    member,
    unfolded,
    verdict,
)
from bluejay.proof.verifier.translate.shapes import BOOL, INT, Kind, Shape
from bluejay.proof.verifier.translate.values import AnyType, Value, as_type
from bluejay.syntax import tree
from bluejay.syntax.tree import Expr

_DEEPEST = 40
"""How far types of functions and modules are followed. A recursive one may have no end."""


def generate(
    context: Context, type: AnyType, name: str, is_stand_in: bool = False, depth: int = 0
) -> Value:
    """Any member of the type. A stand-in is for the result of code that is not translated."""
    if is_data(context, type):
        data = context.fresh(name, Shape())
        context.assume(member(context, data, type))
        return data
    if depth > _DEEPEST:
        raise Declined(Limit.GROWING_RECURSION)

    def inner(part: Value, label: str) -> Value:
        return generate(context, as_type(part), label, is_stand_in, depth + 1)

    def one_of(cases: list[tuple[str, Value]]) -> Value:
        (tag, part), *rest = cases
        chosen = context.fresh(tag, BOOL) if rest else d.TRUE
        return context.branch(
            chosen, lambda: tagged(context, tag, inner(part, name)), lambda: one_of(rest)
        )

    type = unfolded(context, type)
    if isinstance(type, v.Arrow):
        # Code that runs many times makes many functions, which need not answer alike.
        identity = [] if context.frame.owner is None else [context.fresh(name, INT)]
        return v.Generated(v.Source(d.Unknown(name), is_stand_in), type, *identity)
    if isinstance(type, v.Product | v.Signature):
        fields = each_field(context, type, lambda label, part, _: inner(part, label))
        return context.bundle(_kind(type), fields)
    if isinstance(type, v.Sum):
        return one_of(list(zip(type.label, type.parts, strict=True)))
    if isinstance(type, v.Refined):
        value = inner(type.parts[0], name)
        context.assume(verdict(context, type, value))
        return value
    if isinstance(type, v.Singleton):
        return type.parts[0]
    if isinstance(type, v.Atom):
        # A function's own code would make one type at each call, and the logic cannot count them.
        owner = context.frame.owner
        if is_stand_in or (owner is not None and context.frame.effects is owner.effects):
            raise Declined(Limit.FRESH_TYPE)
        context.types_passed += 1
        return v.Abstract(Shape(Kind.ABSTRACT))
    raise Declined(Limit.FUNCTION_AS_DATA)


def tagged(context: Context, tag: str, payload: Value) -> Value:
    if not isinstance(payload, Draft):
        return v.Tagged(tag, payload)
    shape = context.shapes.compound(Kind.VARIANT, {tag: payload.shape})
    return Draft(d.Make(tag), (payload,), shape)


def check(
    context: Context,
    value: Value,
    type: AnyType,
    place: Place,
    claim: d.Claim | None = None,
    depth: int = 0,
) -> None:
    """Requires that the value has the type. `claim` is given if this is what the claim states."""
    if is_top(type):
        return
    if depth > _DEEPEST:
        raise Declined(Limit.GROWING_RECURSION)

    def one(value: Value) -> Value:
        if isinstance(value, Draft):
            _check_data(context, value, type, place, claim)
        else:
            _check_static(context, value, unfolded(context, type), place, claim, depth + 1)
        return d.TRUE

    context.each(value, one)


def _check_data(
    context: Context, data: Draft, type: AnyType, place: Place, claim: d.Claim | None
) -> None:
    events, start = context.frame.events, len(context.frame.events)
    with context.surely_returning():
        context.require(member(context, data, type), place)
    if claim is not None:
        claim.result = data
        events[start:] = [
            replace(event, promised=True) if isinstance(event, d.Assertion) else event
            for event in events[start:]
        ]


def _check_static(
    context: Context, value: Value, type: AnyType, place: Place, claim: d.Claim | None, depth: int
) -> None:
    if isinstance(type, v.Arrow) and isinstance(value, v.FUNCTIONS):
        _check_function(context, value, type, place, claim, depth)
    elif isinstance(type, v.Product | v.Signature):
        fields = fields_of(value, type)

        def visit(label: str, part: AnyType, written: Expr | None) -> Value:
            here = replace(place, written=written or place.written)
            check(context, fields[label], part, here, claim, depth)
            return fields[label]

        each_field(context, type, visit)
    elif isinstance(type, v.Sum) and isinstance(value, v.Tagged):
        if value.label not in type.label:
            context.require(FALSE, place)
        else:
            payload = as_type(type.parts[type.label.index(value.label)])
            check(context, value.parts[0], payload, place, claim, depth)
    elif isinstance(type, v.Refined):
        check(context, value, as_type(type.parts[0]), place, None, depth)
        with context.surely_returning():
            context.require(verdict(context, type, value), place)
    elif isinstance(type, v.Singleton):
        given, wanted = as_type(value), as_type(type.parts[0])
        for source, target in ((given, wanted), (wanted, given)):
            with context.trial():
                check(context, generate(context, source, "member"), target, place, None, depth)
        context.types_passed += 1
    elif isinstance(type, v.Atom) and type.label == "type":
        given = as_type(value)
        if claim is None:
            _admit(context, given)
    else:
        raise Declined(Limit.FUNCTION_AS_DATA)


def _admit(context: Context, type: AnyType) -> None:
    """A proof for an abstract type carries over to a type of data that is safe to generate."""
    if not is_data(context, type):
        raise Declined(Limit.TYPE_ARGUMENT)
    context.types_passed += 1
    with context.trial():
        generate(context, type, "member")


def _check_function(
    context: Context, value: Value, arrow: v.Arrow, place: Place, claim: d.Claim | None, depth: int
) -> None:
    node = arrow.label.node
    if isinstance(value, v.Contract) and _is_declared_as(context, value, arrow):
        if value.label.claim is not None:
            context.frame.needs.kept[value.label.claim] = None
        context.types_passed += 1
        return
    with context.trial():
        argument = generate(context, as_type(arrow.parts[0]), node.parameter or "argument")
        if claim is not None:
            context.trials.setdefault(claim, []).append(argument)
            data = argument if isinstance(argument, Draft) else None
            claim.arguments.append(d.Argument(node.parameter, data))
        expected = codomain(context, arrow, argument)
        context.frame.forbids_draws = node.deterministic
        result = context.apply(value, argument)
        context.frame.forbids_draws = False
        duty = Duty.RESULT if place.duty is Duty.ANNOTATION else place.duty
        written = place.written if duty is Duty.ARGUMENT else node.codomain
        context.where = place.where
        # A list of parameters ends with its text, however long it is.
        depth -= isinstance(node.codomain, tree.Arrow)
        check(context, result, expected, replace(place, duty=duty, written=written), claim, depth)


def _is_declared_as(context: Context, function: v.Contract, arrow: v.Arrow) -> bool:
    """Whether this very check is part of the function's own claim."""
    return not function.label.is_instance and context.skeletons.same(function.parts[2], arrow)


def wrap(context: Context, value: Value, type: AnyType, terms: v.Terms) -> Value:
    """The value as later code sees it. It must have been checked against the type."""

    def one(value: Value) -> Value:
        if isinstance(value, Draft):
            return value
        outer = unfolded(context, type)
        if isinstance(outer, v.Arrow):
            return v.Contract(terms, value, outer, outer)
        if isinstance(outer, v.Refined):
            return wrap(context, value, as_type(outer.parts[0]), terms)
        if isinstance(outer, v.Sum) and isinstance(value, v.Tagged) and value.label in outer.label:
            payload = as_type(outer.parts[outer.label.index(value.label)])
            return v.Tagged(value.label, wrap(context, value.parts[0], payload, terms))
        if isinstance(outer, v.Product | v.Signature):
            return wrap_fields(context, value, outer, lambda _: terms)
        return value

    return context.each(value, one)


def wrap_fields(
    context: Context, value: Value, type: v.Product | v.Signature, terms: Callable[[str], v.Terms]
) -> Value:
    fields = fields_of(value, type)
    wrapped = each_field(
        context, type, lambda label, part, _: wrap(context, fields[label], part, terms(label))
    )
    return context.bundle(_kind(type), wrapped)


def fields_of(value: Value, type: v.Product | v.Signature) -> dict[str, Value]:
    """A module may have more members than its type, since no pattern can tell. A record may not."""
    if not isinstance(value, v.Bundle) or value.label.kind is not _kind(type):
        raise Declined(Limit.MIXED_KINDS)
    fields = value.fields
    if isinstance(type, v.Product):
        if fields.keys() != set(type.label.labels):
            raise Declined(Limit.RECORD_WIDTH)
    elif any(label not in fields for label, _ in type.label.node.parts):
        raise Declined(Limit.RECORD_WIDTH)
    return fields


def _kind(type: v.Product | v.Signature) -> Kind | None:
    return type.label.kind if isinstance(type, v.Product) else None
