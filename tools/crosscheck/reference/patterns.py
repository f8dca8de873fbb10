"""Whether a value fits a pattern, and what the pattern then binds."""

from collections.abc import Iterable, Sequence

from bluejay.syntax import surface, tree
from tools.crosscheck.reference.code import Environment
from tools.crosscheck.reference.values import (
    Function,
    Opaque,
    Record,
    Tuple,
    Value,
    Variant,
    require,
)

_KINDS = {"int": int, "bool": bool, "string": str, "unit": type(None)}


def bindings(pattern: tree.Pattern | surface.Nested, value: Value) -> Environment | None:
    """None if it does not fit."""
    match pattern:
        case tree.Pattern():
            parts = _parts(pattern.kind, pattern.labels, len(pattern.names), value)
            return None if parts is None else dict(zip(pattern.names, parts, strict=True))
        case surface.Variable():
            return {pattern.name: value}
        case surface.Constant():
            return {} if type(value) is type(pattern.value) and value == pattern.value else None
        case surface.Shape():
            require(type(value) is not Opaque, "an opaque value is matched")
            parts = _parts(pattern.kind, pattern.labels, len(pattern.parts), value)
            return None if parts is None else _all(zip(pattern.parts, parts, strict=True))
        case surface.Both():
            return _all((part, value) for part in pattern.parts)
        case surface.Either():
            attempts = (bindings(part, value) for part in pattern.parts)
            return next((bound for bound in attempts if bound is not None), None)
    raise TypeError(pattern)


def _all(pairs: Iterable[tuple[surface.Nested, Value]]) -> Environment | None:
    found = {}
    for pattern, value in pairs:
        bound = bindings(pattern, value)
        if bound is None:
            return None
        found |= bound
    return found


def _parts(kind: str, labels: list[str], count: int, value: Value) -> Sequence[Value] | None:
    match kind, value:
        case "any", _:
            return (value,)
        case ("nil", ()) | ("fun", Function()):
            return ()
        case "cons", (head, *tail):
            return head, tuple(tail)
        case "tuple", Tuple() if len(value.items) == count:
            return value.items
        case "variant", Variant() if [value.tag] == labels:
            return (value.payload,)
        case "record", Record() if set(labels) <= set(value.fields):
            return [value.fields[label] for label in labels]
        case "exact", Record() if set(labels) == set(value.fields):
            return [value.fields[label] for label in labels]
    return () if type(value) is _KINDS.get(kind) else None
