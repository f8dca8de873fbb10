"""Takes types apart, and says when a piece of data is a member of one."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace

from bluejay.proof.verifier.logic.terms import Operator
from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate import shapes
from bluejay.proof.verifier.translate import values as v
from bluejay.proof.verifier.translate.context import Context, Frame
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import FALSE, TRUE, Draft
from bluejay.proof.verifier.translate.shapes import BOOL, ITEM, Kind, Shape
from bluejay.proof.verifier.translate.values import AnyType, Environment, Value, as_data, as_type
from bluejay.syntax.strings import SCALAR_VALUES
from bluejay.syntax.tree import Expr

_SHAPES = {kind.value: shape for kind, shape in shapes.ATOMS.items()}
_MOST_NESTED_UNFOLDINGS = 30
"""A recursive type whose parameters grow has no end of different unfoldings."""


def evaluate_type(context: Context, node: Expr, environment: Environment) -> AnyType:
    """Runs evaluate a type at various times, or not at all. So it must have no effect."""
    with context.drawing_nothing(), context.surely_returning():
        return as_type(context.evaluate(node, environment))


def codomain(context: Context, arrow: v.Arrow, argument: Value) -> AnyType:
    node, names = arrow.label
    environment = dict(zip(names, arrow.parts[1:], strict=True))
    if node.parameter is not None:
        environment[node.parameter] = argument
    return evaluate_type(context, node.codomain, environment)


def unfolded(context: Context, type: AnyType) -> AnyType:
    """The type with no `mu` at its head."""
    for _ in range(_MOST_NESTED_UNFOLDINGS):
        if not isinstance(type, v.Mu):
            return type
        family, *arguments = type.parts
        assert isinstance(family, v.Family)
        node, names = family.label
        environment = dict(zip(names, family.parts, strict=True))
        environment[node.name] = family if arguments else type
        environment.update(zip(node.parameters, arguments, strict=True))
        type = evaluate_type(context, node.body, environment)
    raise Declined(Limit.GROWING_RECURSION)


def each_field(
    context: Context,
    type: v.Product | v.Signature,
    visit: Callable[[str, AnyType, Expr | None], Value],
) -> dict[str, Value]:
    """Visits each label with its type, in order. Later types see what the visits give."""
    if isinstance(type, v.Product):
        fields = zip(type.label.labels, type.parts, strict=True)
        return {label: visit(label, as_type(part), None) for label, part in fields}
    node, names = type.label
    environment = dict(zip(names, type.parts, strict=True))
    found = {}
    for label, written in node.parts:
        part = evaluate_type(context, written, environment)
        found[label] = environment[label] = visit(label, part, written)
    return found


def is_top(type: AnyType) -> bool:
    return isinstance(type, v.Atom) and type.label == "top"


def is_data(context: Context, type: AnyType) -> bool:
    """Whether no member of the type holds a function, a type or a module."""
    key = context.skeletons.of(type)
    if key not in context.data_types:
        with context.within(Frame()):
            context.data_types[key] = _is_data(context, type, set(), 0)
    return context.data_types[key]


def _is_data(context: Context, type: AnyType, seen: set[Hashable], depth: int) -> bool:
    context.spend()
    if isinstance(type, v.Mu):
        key = context.skeletons.of(type)
        if key in seen:
            return True
        if depth > _MOST_NESTED_UNFOLDINGS:
            raise Declined(Limit.GROWING_RECURSION)
        seen.add(key)
        return _is_data(context, unfolded(context, type), seen, depth + 1)
    if isinstance(type, v.Atom):
        return type.label != "type"
    if isinstance(type, v.Refined):
        return _is_data(context, as_type(type.parts[0]), seen, depth)
    if isinstance(type, v.ListType | v.Product | v.Sum | v.Abstract):
        return all(_is_data(context, as_type(part), seen, depth) for part in type.parts)
    return False


def verdict(context: Context, type: v.Refined, value: Value) -> Draft:
    """What a refinement's predicate says. It must say the same each time, so it may not draw."""
    where = context.where
    with context.drawing_nothing():
        answer = context.data(context.apply(type.parts[1], value), BOOL)
    context.where = where
    return answer


def member(context: Context, data: Draft, type: AnyType) -> Draft:
    """Whether the data is of the type. Its shape is made the type's, and that settles its kind."""
    context.spend()
    if isinstance(type, v.Atom):
        return _atom(context, data, type.label)
    if isinstance(type, v.Abstract):
        context.data(data, type.label)
        return TRUE
    if isinstance(type, v.Refined):
        in_base = member(context, data, as_type(type.parts[0]))
        with context.under(in_base):
            return d.both(in_base, verdict(context, type, data))
    if isinstance(type, v.Product):
        return _product(context, data, type)
    if isinstance(type, v.Sum):
        return _sum(context, data, type)
    if isinstance(type, v.ListType) and _is_only_a_kind(type.parts[0]):
        return member(context, head_and_tail(context, data)[0], as_type(type.parts[0]))
    if isinstance(type, v.ListType | v.Mu):
        name = d.IS_LIST if isinstance(type, v.ListType) else d.IS_MEMBER
        code = context.skeletons.of(type)
        copy = context.define(name, code, [type, data], lambda _, own: _recursive(context, *own))
        return context.data(context.call(*copy), BOOL)
    raise Declined(Limit.FUNCTION_AS_DATA)


def promised(context: Context, data: Draft, type: AnyType) -> Draft:
    """What is known of data whose check cannot fail: if the check returns, it says yes."""
    # The promise may go unused, so what it mentions must not count as needed.
    aside = replace(context.aside(), needs=d.Needs(), effects=d.Effects())
    with context.within(aside) as events:
        known = member(context, data, type)
    for event in reversed(events):
        if isinstance(event, d.Assumption):
            known = d.implies(d.implies(event.guard, event.condition), known)
    return known


def are_characters(context: Context, data: Draft) -> Draft:
    return member(context, data, v.ListType(None, v.Atom("char")))


def code_points(string: Draft) -> Draft:
    return Draft(d.Plain.CAST, (string,), Shape(Kind.LIST, {ITEM: shapes.INT}))


def among(data: Draft, *tags: str) -> Draft:
    return Draft(d.Among(frozenset(tags)), (data,), BOOL)


def head_and_tail(context: Context, data: Draft) -> tuple[Draft, Draft]:
    head = context.part(data, Kind.LIST, d.CONS, ITEM)
    return head, Draft(d.Part(d.CONS, "rest"), (data,), data.shape)


def _is_only_a_kind(type: Value) -> bool:
    is_atom = isinstance(type, v.Atom) and type.label in ("int", "bool", "unit")
    return is_atom or isinstance(type, v.Abstract)


def _atom(context: Context, data: Draft, word: str) -> Draft:
    if word == "bottom":
        return FALSE
    if word == "char":
        context.data(data, shapes.INT)
        first, second = (
            d.both(
                d.operation(Operator.LE, d.literal(low), data),
                d.operation(Operator.LE, data, d.literal(high)),
            )
            for low, high in SCALAR_VALUES
        )
        return d.ite(first, TRUE, second)
    if word not in _SHAPES:
        raise Declined(Limit.FUNCTION_AS_DATA)
    context.data(data, _SHAPES[word])
    is_told = word == "string" and context.minds_characters
    return are_characters(context, code_points(data)) if is_told else TRUE


def _product(context: Context, data: Draft, type: v.Product) -> Draft:
    kind, labels = type.label
    assert kind is not None
    context.data(data, context.shapes.compound(kind, {at: Shape() for at in labels}, closed=True))
    so_far = TRUE
    for label, part in zip(labels, type.parts, strict=True):
        with context.under(so_far):
            fits = member(context, context.part(data, kind, d.WHOLE, label), as_type(part))
        so_far = d.both(so_far, fits)
    return so_far


def _sum(context: Context, data: Draft, type: v.Sum) -> Draft:
    """Data cannot have a constructor whose payload is a function."""
    context.data(data, Shape(Kind.VARIANT))
    cases = {
        tag: as_type(part)
        for tag, part in zip(type.label, type.parts, strict=True)
        if is_data(context, as_type(part))
    }
    fits = TRUE
    for tag, part in reversed(cases.items()):
        payload = context.part(data, Kind.VARIANT, tag, tag)
        with context.under(among(data, tag)):
            fits = d.ite(among(data, tag), member(context, payload, part), fits)
    return d.both(among(data, *cases), fits)


def _recursive(context: Context, type: Value, value: Value) -> Value:
    data = as_data(value)
    if not isinstance(type, v.ListType):
        return member(context, data, unfolded(context, as_type(type)))
    head, tail = head_and_tail(context, data)

    def cons() -> Draft:
        fits = member(context, head, as_type(type.parts[0]))
        with context.under(fits):
            return d.both(fits, member(context, tail, type))

    return context.branch(among(data, d.NIL), lambda: TRUE, cons)
