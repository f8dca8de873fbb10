"""What can be told of a type from its form alone."""

from __future__ import annotations

from bluejay.proof.verifier.horn.encoding.paths import (
    Declined,
    Obstacle,
)
from bluejay.proof.verifier.horn.encoding.values import (
    AbstractType,
    Compound,
    FieldsType,
    Kind,
    Signature,
    TypeForm,
    Value,
    VariantType,
    kind_of,
)
from bluejay.proof.verifier.logic.terms import (
    Operator,
    Term,
    apply,
    conjunction,
    disjunction,
    integer,
)
from bluejay.syntax.strings import SCALAR_VALUES

KINDS = {
    TypeForm.INT: Kind.INTEGER,
    TypeForm.BOOL: Kind.BOOLEAN,
    TypeForm.UNIT: Kind.UNIT,
    TypeForm.STRING: Kind.STRING,
    TypeForm.CHAR: Kind.INTEGER,
    TypeForm.TYPE: Kind.TYPE,
    TypeForm.SINGLETON: Kind.TYPE,
    TypeForm.LIST: Kind.LIST,
    TypeForm.ARROW: Kind.FUNCTION,
    TypeForm.DETERMINISTIC_ARROW: Kind.FUNCTION,
}
"""The types whose members are all of one kind."""
_WRAPPED_AS_IS = {
    *(TypeForm.INT, TypeForm.BOOL, TypeForm.UNIT, TypeForm.STRING, TypeForm.CHAR),
    *(TypeForm.TOP, TypeForm.BOTTOM, TypeForm.TYPE, TypeForm.SINGLETON),
}


def is_character(code: Term) -> Term:
    return disjunction(
        conjunction(
            [apply(Operator.LE, integer(low), code), apply(Operator.LE, code, integer(high))]
        )
        for low, high in SCALAR_VALUES
    )


def part_for(union: Value, value: Value) -> Value | None:
    """The one part of a union that has members of the value's kind, if any has."""
    fitting = [part for part in _alternatives(union) if _kind(part) is kind_of(value)]
    if len(fitting) > 1:
        raise Declined(Obstacle.OVERLAPPING_UNION)
    return fitting[0] if fitting else None


def _alternatives(type_: Value) -> list[Value]:
    match type_:
        case Compound(TypeForm.UNION, sides):
            return [part for side in sides for part in _alternatives(side)]
    return [type_]


def _kind(type_: Value) -> Kind:
    match type_:
        case Compound(TypeForm.REFINEMENT, [base, _]):
            return _kind(base)
        case Compound(TypeForm() as form) if form in KINDS:
            return KINDS[form]
        case Compound(VariantType()):
            return Kind.VARIANT
        case Compound(AbstractType()):
            return Kind.OPAQUE
        case Compound(FieldsType() | Signature() as form):
            return kind_of_members(form)
    raise Declined(Obstacle.OVERLAPPING_UNION)


def kind_of_members(form: FieldsType | Signature) -> Kind:
    return form.kind if isinstance(form, FieldsType) else Kind.MODULE


def is_recursive(type_: Value) -> bool:
    match type_:
        case Compound(TypeForm.REFINEMENT, [base, _]):
            return is_recursive(base)
    return isinstance(type_, Compound) and type_.form is TypeForm.RECURSIVE


def is_transparent(type_: Value) -> bool:
    """Whether wrapping plainly leaves every value as it is."""
    pending, seen = [type_], set()
    while pending:
        part = pending.pop()
        if part in seen:
            continue
        seen.add(part)
        match part:
            case Compound(TypeForm.REFINEMENT, [base, _]):
                pending.append(base)
            case Compound(
                TypeForm.LIST | TypeForm.UNION | VariantType() | FieldsType(Kind.TUPLE), parts
            ):
                pending += parts
            case Compound(form) if form in _WRAPPED_AS_IS or isinstance(form, AbstractType):
                pass
            case _:
                return False
    return True
