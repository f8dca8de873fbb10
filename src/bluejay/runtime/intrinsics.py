"""The primitives of the untyped core: what an unbound name that starts with `$` means.

They know nothing of types. A label is given as any variant that has it as its constructor.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from types import MappingProxyType
from typing import TYPE_CHECKING, NoReturn

from bluejay.runtime.arguments import described
from bluejay.runtime.calls import apply
from bluejay.runtime.machine import Forbidden
from bluejay.runtime.signals import Abandoned, Cause, Failure
from bluejay.runtime.values import (
    Arguments,
    Cell,
    Closure,
    Cons,
    Function,
    Module,
    Nil,
    Partial,
    Primitive,
    Record,
    Structure,
    Structured,
    Text,
    Tuple,
    Value,
    Variant,
    Writer,
    list_of,
)
from bluejay.smt.terms import SymBool, SymInt

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.syntax.tree import Node

_ERRORS = {
    "WrongType": ("wrong-type", "a value does not have its declared type"),
    "WrongArgument": ("wrong-argument", "an argument does not have its declared type"),
    "WrongOperand": ("wrong-operand", "an operand or a condition is of the wrong kind"),
    "DivisionByZero": ("division-by-zero", "division by zero"),
    "FailedAssertion": ("assertion", "an assertion fails"),
    "NoMatch": ("no-match", "no pattern matches"),
    "OpaqueMatch": ("opaque-match", "a value whose type is abstract cannot be matched on"),
    "NotAType": ("not-a-type", "a value that is not a type is used as one"),
    "Nondeterminism": ("nondeterminism", "a value is drawn where the result must be deterministic"),
}
_DOUBTS = {
    "Intersection": "the embedding handles an intersection type (`&`) only of two record types, "
    "of plain data, or of functions whose domains differ in outermost shape",
    "Union": "the embedding handles a union type (`||`) only for a value that holds no function, "
    "module or type",
    "Subtype": "the embedding cannot generate a member of a `subtype`, as `(type a <: t)` needs",
    "Wrapper": "the embedding cannot tell whether a wrapper changes the argument of a `-->`",
    "TypeEquality": "the embedding cannot tell whether two types, written differently, are equal",
}


class Reference(Structured):
    """A mutable place, equal only to itself."""

    __slots__ = ("content",)

    def __init__(self, content: Value) -> None:
        self.content = content

    def structure(self) -> Structure:
        return id(self), (self.content,)

    def outer_shape(self) -> Hashable:
        return "cell"

    def write(self, out: Writer) -> None:
        out.put("<cell>")


class StandIn(Function):
    """Behaves as one function, and is compared as another value."""

    __slots__ = ("behaviour", "original")

    def __init__(self, original: Value, behaviour: Function) -> None:
        self.original: Value = _original(original)
        self.behaviour = behaviour
        self.arity = 1
        self.code = _pass_on

    def structure(self) -> Structure:
        return id(self), (self.original, self.behaviour)


def _pass_on(function: StandIn, where: Node, arguments: Arguments) -> Value:
    return function.behaviour, where, arguments, None


def _original(value: Value) -> Value:
    return value.original if type(value) is StandIn else value


_KINDS = {
    kind: Variant(name, None)
    for name, kinds in {
        "Int": (int, SymInt),
        "Bool": (bool, SymBool),
        "Unit": (type(None),),
        "List": (Cons, Nil),
        "String": (Text,),
        "Tuple": (Tuple,),
        "Record": (Record,),
        "Module": (Module,),
        "Variant": (Variant,),
        "Fun": (Closure, Partial, Primitive, StandIn),
        "Cell": (Reference,),
    }.items()
    for kind in kinds
}


def _kind(machine: Machine, where: Node, value: Value) -> Variant:
    kind = _KINDS.get(type(value))
    if kind is None:
        raise Abandoned("unsupported", "the untyped core is given a typed value", where)
    return kind


def _pick_i(machine: Machine, where: Node, _: Value) -> Value:
    machine.note_question()
    return machine.oracle.integer(machine.next_site("pick_i"))


def _pick_b(machine: Machine, where: Node, _: Value) -> Value:
    machine.note_question()
    return machine.oracle.boolean(machine.next_site("pick_b"))


def _error(machine: Machine, where: Node, reason: Variant) -> NoReturn:
    raise Failure(*_ERRORS.get(reason.tag, ("assertion", "`ERROR` is reached")), where)


def _mzero(machine: Machine, where: Node, _: Value) -> NoReturn:
    machine.discard(Cause.ASSUMPTION, where)


def _undecided(machine: Machine, where: Node, reason: Variant) -> NoReturn:
    raise Abandoned("unsupported", _DOUBTS.get(reason.tag, "`$undecided` is reached"), where)


def _within(machine: Machine, where: Node, mode: int, thunk: Function) -> Value:
    context = machine.context
    outer, context.forbidden = context.forbidden, Forbidden(min(max(mode, 0), 2))
    try:
        return apply(thunk, where, (None,))
    finally:
        context.forbidden = outer


def _get(machine: Machine, where: Node, holder: Record | Module, label: Variant) -> Value:
    if label.tag not in holder.fields:
        raise Failure("missing-field", f"there is no field `{label.tag}`", where)
    return holder.fields[label.tag]


def _put(holder: Record | Module, label: Variant, value: Value) -> Value:
    return type(holder)({**holder.fields, label.tag: value})


def _cell(machine: Machine, where: Node, content: Value) -> Reference:
    # Counted as a question, or a statement that makes one would keep it from run to run.
    machine.note_question()
    return Reference(content)


def _write(reference: Reference, content: Value) -> None:
    reference.content = content


def _taken_apart(function: Function) -> tuple[object, list[Value]]:
    """A closure's code, up to the names of its variables, and the values that it captures."""
    inner = function
    while isinstance(inner, Partial):
        inner = inner.function
    if not isinstance(inner, Closure):
        return function, []
    code, captures = described(function)
    return code, [value.value if type(value) is Cell else value for value in captures]


Operation = Callable[..., Value]
Accepted = type | tuple[type, ...]


def _plain(operation: Operation) -> Operation:
    return lambda machine, where, *arguments: operation(*arguments)


_FIELDS = (Record, Module)

INTRINSICS: MappingProxyType[str, tuple[Operation, tuple[Accepted, ...]]] = MappingProxyType(
    {
        "$pick_i": (_pick_i, (object,)),
        "$pick_b": (_pick_b, (object,)),
        "$error": (_error, (Variant,)),
        "$mzero": (_mzero, (object,)),
        "$undecided": (_undecided, (Variant,)),
        "$kind": (_kind, (object,)),
        "$labels": (_plain(lambda r: list_of([Variant(k, None) for k in r.fields])), (_FIELDS,)),
        "$has": (_plain(lambda holder, label: label.tag in holder.fields), (_FIELDS, Variant)),
        "$get": (_get, (_FIELDS, Variant)),
        "$put": (_plain(_put), (_FIELDS, Variant, object)),
        "$same_label": (_plain(lambda left, right: left.tag == right.tag), (Variant, Variant)),
        "$payload": (_plain(lambda variant: variant.payload), (Variant,)),
        "$retag": (_plain(lambda label, payload: Variant(label.tag, payload)), (Variant, object)),
        "$items": (_plain(lambda whole: list_of(whole.items)), (Tuple,)),
        "$widened": (_plain(lambda whole, item: Tuple((*whole.items, item))), (Tuple, object)),
        "$cell": (_cell, (object,)),
        "$read": (_plain(lambda reference: reference.content), (Reference,)),
        "$write": (_plain(_write), (Reference, object)),
        "$identical": (_plain(lambda left, right: left is right), (object, object)),
        "$standing_for": (_plain(StandIn), (object, Function)),
        "$original": (_plain(_original), (object,)),
        "$same_code": (
            _plain(lambda left, right: _taken_apart(left)[0] == _taken_apart(right)[0]),
            (Function, Function),
        ),
        "$captures": (_plain(lambda function: list_of(_taken_apart(function)[1])), (Function,)),
        "$mode": (lambda machine, where, _: int(machine.context.forbidden), (object,)),
        "$within": (_within, (int, Function)),
    }
)


def intrinsic(machine: Machine, name: str) -> Primitive | None:
    if name not in INTRINSICS:
        return None
    operation, accepted = INTRINSICS[name]

    def code(primitive: Primitive, where: Node, arguments: Arguments) -> Value:
        if not all(map(isinstance, arguments, accepted)):
            raise Failure("wrong-operand", f"`{name}` gets an argument of the wrong kind", where)
        return operation(machine, where, *arguments)

    return Primitive(name, len(accepted), code)
