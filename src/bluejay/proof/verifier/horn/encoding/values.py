"""Symbolic values: a term for an integer or a boolean, and else a known form with parts."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias, assert_never
from weakref import WeakValueDictionary

from bluejay.proof.verifier.logic.sorts import INT
from bluejay.proof.verifier.logic.terms import Literal, Term, ite
from bluejay.syntax.tree import Expr, Let

_LARGE = 200
"""Values of this many parts are not merged: shared parts would be visited again and again."""


class Place:
    """A position in the program or in its data, named by the keys that lead to it."""

    __slots__ = ("_children", "depth", "tree")

    def __init__(self, depth: int = 0, tree: Place | None = None) -> None:
        self.depth = depth
        """How far inside a value it lies."""
        self.tree = tree
        """The summarised variant in whose payloads it lies."""
        self._children: dict[Hashable, Place] = {}

    def part(self, key: Hashable) -> Place:
        return self._child(key, self.depth + 1, self.tree)

    def site(self, key: Hashable) -> Place:
        return self._child(key, 0, None)

    def payload(self, tag: str) -> Place:
        """All of a tree's payloads for one tag share a place, so a tree has few places."""
        tree = self.tree or self
        return tree._child(("payload", tag), tree.depth + 1, tree)

    def _child(self, key: Hashable, depth: int, tree: Place | None) -> Place:
        if key not in self._children:
            self._children[key] = Place(depth, tree)
        return self._children[key]


class Kind(Enum):
    """What a program can tell of a value without looking at its parts."""

    INTEGER = auto()
    BOOLEAN = auto()
    UNIT = auto()
    STRING = auto()
    LIST = auto()
    VARIANT = auto()
    TUPLE = auto()
    RECORD = auto()
    MODULE = auto()
    OPAQUE = auto()
    FUNCTION = auto()
    TYPE = auto()


@dataclass(frozen=True)
class Fields:
    """A tuple, a record or a module. It has a part for each label, and the labels are sorted."""

    kind: Kind
    labels: tuple[str, ...]


@dataclass(frozen=True)
class Variant:
    """Its part is the payload."""

    tag: str


@dataclass(frozen=True)
class Opaque:
    """A member of an abstract type. Its part is an integer, which `==` compares."""

    type: AbstractType


@dataclass(frozen=True)
class Closure:
    """Its parts are the values of `names`. In a `group`, it also sees the group's functions."""

    parameters: tuple[str, ...]
    body: Expr
    names: tuple[str, ...]
    group: Let | None = None


@dataclass(frozen=True)
class Annotated:
    """A function of a `let rec`, to be wrapped when called, since its type may mention it."""

    closure: Closure
    annotation: Expr


@dataclass(frozen=True)
class Summary:
    """A list, a variant or a function, known only by the predicates of its place.

    A list's parts are its length and its scope, a variant's part is the number of its tag, and a
    function's parts are its scope. The scope is the terms that the predicates may speak of.
    """

    kind: Kind
    place: Place


class Data(Enum):
    UNIT = auto()
    STRING = auto()
    """Any string: nothing is known of its text."""
    NIL = auto()
    CONS = auto()
    """The head and the tail."""
    TOP = auto()
    """What `top` generates."""


class Builtin(Enum):
    PARTIAL = auto()
    """A function and its first arguments."""
    WRAPPED = auto()
    """A function type and a function."""
    GENERATED = auto()
    """A function type."""
    LIST = auto()
    SINGLETYPE = auto()
    TO_LIST = auto()
    OF_LIST = auto()


@dataclass(frozen=True)
class Family:
    """`mu t a. e` before its parameters are given. Its part is `fun t a -> e`."""

    parameters: int


class TypeForm(Enum):
    INT = auto()
    BOOL = auto()
    UNIT = auto()
    STRING = auto()
    CHAR = auto()
    TOP = auto()
    BOTTOM = auto()
    TYPE = auto()
    LIST = auto()
    """The type of the items."""
    SINGLETON = auto()
    """The member."""
    UNION = auto()
    """The two sides."""
    REFINEMENT = auto()
    """The base and the predicate."""
    ARROW = auto()
    """The domain, and a function from the argument to the codomain."""
    DETERMINISTIC_ARROW = auto()
    RECURSIVE = auto()
    """`fun t a -> e` and the values of the parameters, for `mu t a. e`."""


@dataclass(frozen=True)
class AbstractType:
    name: int | str


@dataclass(frozen=True)
class FieldsType:
    """The type of a tuple or a record."""

    kind: Kind
    labels: tuple[str, ...]


@dataclass(frozen=True)
class VariantType:
    tags: tuple[str, ...]


@dataclass(frozen=True)
class Signature:
    """A member's part is a function from `()` and the earlier members to its type."""

    labels: tuple[str, ...]


FunctionForm: TypeAlias = Closure | Annotated | Builtin | Family
AnyTypeForm: TypeAlias = TypeForm | AbstractType | FieldsType | VariantType | Signature
Form: TypeAlias = Data | Fields | Variant | Opaque | Summary | FunctionForm | AnyTypeForm


class Compound:
    """Made only by `make`, so that equal values are identical."""

    __slots__ = ("__weakref__", "form", "is_constant", "parts", "size")
    __match_args__ = ("form", "parts")

    def __init__(self, form: Form, parts: tuple[Value, ...]) -> None:
        self.form = form
        self.parts = parts
        self.is_constant: bool = all(map(is_constant, parts))
        inside = sum(part.size if isinstance(part, Compound) else 1 for part in parts)
        self.size: int = min(1 + inside, _LARGE)


Value: TypeAlias = Term | Compound

_made: WeakValueDictionary[tuple[Form, tuple[Value, ...]], Compound] = WeakValueDictionary()


def is_constant(value: Value) -> bool:
    return isinstance(value.head, Literal) if isinstance(value, Term) else value.is_constant


def make(form: Form, *parts: Value) -> Compound:
    value = _made.get((form, parts))
    if value is None:
        value = _made[form, parts] = Compound(form, parts)
    return value


UNIT = make(Data.UNIT)
STRING = make(Data.STRING)
NIL = make(Data.NIL)
_DATA_KINDS = {
    Data.UNIT: Kind.UNIT,
    Data.STRING: Kind.STRING,
    Data.NIL: Kind.LIST,
    Data.CONS: Kind.LIST,
    Data.TOP: Kind.OPAQUE,
}


def kind_of(value: Value) -> Kind:
    if isinstance(value, Term):
        return Kind.INTEGER if value.sort is INT else Kind.BOOLEAN
    match form := value.form:
        case Data():
            return _DATA_KINDS[form]
        case Fields(kind) | Summary(kind):
            return kind
        case Variant():
            return Kind.VARIANT
        case Opaque():
            return Kind.OPAQUE
        case Closure() | Annotated() | Builtin() | Family():
            return Kind.FUNCTION
        case TypeForm() | AbstractType() | FieldsType() | VariantType() | Signature():
            return Kind.TYPE
        case _:
            assert_never(form)


def with_fields(kind: Kind, pairs: Iterable[tuple[str, Value]]) -> Compound:
    fields = dict(pairs)
    labels = tuple(sorted(fields))
    return make(Fields(kind, labels), *[fields[label] for label in labels])


def positions(width: int) -> tuple[str, ...]:
    """The labels of a tuple."""
    return tuple(map(str, range(width)))


def fields_of(value: Value, *kinds: Kind) -> dict[str, Value] | None:
    """The fields, if the value is of one of the kinds."""
    match value:
        case Compound(Fields(kind, labels), parts) if kind in kinds:
            return dict(zip(labels, parts, strict=True))
    return None


def reachable(roots: Iterable[Value], enters: Callable[[Compound], bool]) -> list[Value]:
    """The roots, and the parts of each compound found that `enters` accepts. Each comes once."""
    found: dict[Value, None] = {}
    pending = list(roots)
    while pending:
        value = pending.pop()
        if value not in found:
            found[value] = None
            pending += value.parts if isinstance(value, Compound) and enters(value) else ()
    return list(found)


def terms_in(*values: Value) -> tuple[Term, ...]:
    """The terms in the values that are not constants."""
    parts = reachable(values, lambda value: not value.is_constant)
    return tuple(part for part in parts if isinstance(part, Term) and not is_constant(part))


def either(condition: Term, then: Value, otherwise: Value) -> Value | None:
    """One value for both branches of a condition, if they differ only in their terms."""
    if then is otherwise:
        return then
    if isinstance(then, Term) and isinstance(otherwise, Term):
        return ite(condition, then, otherwise) if then.sort is otherwise.sort else None
    if isinstance(then, Term) or isinstance(otherwise, Term):
        return None
    if (
        then.form != otherwise.form
        or len(then.parts) != len(otherwise.parts)
        or then.size >= _LARGE
    ):
        return None
    parts = []
    for pair in zip(then.parts, otherwise.parts, strict=True):
        part = either(condition, *pair)
        if part is None:
            return None
        parts.append(part)
    return make(then.form, *parts)
