"""What the partial evaluator knows before the run: functions, types and modules.

Each is a hashable `label` with `parts`. The data among the parts, at any depth, are its *holes*,
and the rest is its *skeleton*. A recursive function is copied once for each skeleton of its
arguments, and takes their holes as parameters: `all (fun x -> x < p) l` becomes `all'(p, l)`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeAlias, TypeVar

from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import Claim, Draft, Plain, Unknown
from bluejay.proof.verifier.translate.shapes import Kind, Shape
from bluejay.syntax import tree

if TYPE_CHECKING:
    from typing import Any, Self

Label = TypeVar("Label", bound=Hashable)

_MOST_HOLES = 500
"""Closures that capture each other can have exponentially many."""
_DEEPEST_TYPE = 100


class Static(Generic[Label]):
    def __init__(self, label: Label, *parts: Value) -> None:
        self.label = label
        self.parts = parts
        self.holes: tuple[Draft, ...] = tuple(hole for part in parts for hole in holes(part))
        self.skeleton: int | None = None
        if len(self.holes) > _MOST_HOLES:
            raise Declined(Limit.TOO_LARGE)

    def refilled(self, fill: Callable[[Draft], Draft]) -> Self:
        if not self.holes:
            return self
        return type(self)(self.label, *[refilled(part, fill) for part in self.parts])


Value: TypeAlias = "Draft | Static[Any]"
Environment: TypeAlias = Mapping[str, Value]


def holes(value: Value) -> tuple[Draft, ...]:
    if isinstance(value, Static):
        return value.holes
    return () if value.head is Plain.SETTLED else (value,)


def refilled(value: Value, fill: Callable[[Draft], Draft]) -> Value:
    """The value with each hole replaced, in the order of `holes`."""
    if isinstance(value, Static):
        return value.refilled(fill)
    return value if value.head is Plain.SETTLED else fill(value)


class Skeletons:
    """Numbers skeletons, so that they are compared in one step."""

    def __init__(self) -> None:
        self._numbers: dict[object, int] = {}

    def of(self, value: Value) -> Hashable:
        if isinstance(value, Draft):
            return value if value.head is Plain.SETTLED else None
        return self.number(value)

    def number(self, value: Static[Any]) -> int:
        if value.skeleton is None:
            key = (type(value), value.label, *[self.of(part) for part in value.parts])
            value.skeleton = self._numbers.setdefault(key, len(self._numbers))
        return value.skeleton

    def same(self, first: Value, second: Value) -> bool:
        return self.of(first) == self.of(second) and holes(first) == holes(second)


Node = TypeVar("Node", bound=tree.Node)


class Code(NamedTuple, Generic[Node]):
    """A piece of the tree, and the names of the values that it captures."""

    node: Node
    names: tuple[str, ...]


class Choice(Static[None]):
    """The parts are a condition and two values, of which at least one is not data."""


class Tagged(Static[str]):
    """A variant whose payload, the one part, is not data."""


class Fields(NamedTuple):
    kind: Kind | None
    """`RECORD`, `TUPLE`, or None for a module."""
    labels: tuple[str, ...]


class Bundle(Static[Fields]):
    """A module; or a record or a tuple, some part of which is not data."""

    @property
    def fields(self) -> dict[str, Value]:
        return dict(zip(self.label.labels, self.parts, strict=True))


class Closure(Static[Code[tree.Lambda]]):
    """The parts are what it captures."""


class Member(NamedTuple):
    code: Code[tree.Let]
    position: int
    claims: tuple[Claim | None, ...]


class Recursive(Static[Member]):
    """One function of a `let rec`. The parts are the group's captures, then its annotations."""

    @property
    def binding(self) -> tree.Binding:
        return self.label.code.node.bindings[self.label.position]


class Family(Static[Code[tree.Mu]]):
    """A recursive type that awaits its parameters. The parts are what it captures."""


class Primitive(Static[str]):
    """`list`, `singletype`, or one of the functions under the library."""


class Partial(Static[None]):
    """A function, the first part, with fewer arguments than it needs to run."""


class Terms(NamedTuple):
    """On what grounds a function is taken to have its type."""

    name: str
    claim: Claim | None
    """None if an earlier assertion of the same claim checks it."""
    is_returned: bool = False
    """Whether it is the result of a call, and so has its type only if that call was right."""
    is_instance: bool = False
    """Whether types were passed for those that the claim left abstract."""


class Contract(Static[Terms]):
    """A wrapped function. The parts: itself, its type, the type that is left, arguments so far."""


class Source(NamedTuple):
    answers: Unknown
    is_stand_in: bool
    """Whether it stands for real code, which may not return, rather than being generated."""


class Generated(Static[Source]):
    """Any function of a type, the first part. The rest are the data that its answers depend on."""


class Type(Static[Label]):
    def __init__(self, label: Label, *parts: Value) -> None:
        super().__init__(label, *parts)
        self.depth: int = 1 + max([p.depth for p in parts if isinstance(p, Type)], default=0)
        if self.depth > _DEEPEST_TYPE:
            raise Declined(Limit.TOO_LARGE)


class Atom(Type[str]):
    """`int`, `bool`, `unit`, `string`, `char`, `top`, `bottom` or `type`."""


class Abstract(Type[Shape]):
    """All data of one shape: an abstract type, or what an instance of a law puts for one."""


class ListType(Type[None]):
    pass


class Singleton(Type[None]):
    pass


class Product(Type[Fields]):
    """A record type or a tuple type."""


class Sum(Type[tuple[str, ...]]):
    pass


class Refined(Type[tree.Refine]):
    """The parts are the base and the predicate."""


class Arrow(Type[Code[tree.Arrow]]):
    """The parts are the domain, then what the codomain captures."""


class Signature(Type[Code[tree.Labelled]]):
    """The parts are what it captures."""


class Mu(Type[None]):
    """The parts are a `Family` and its arguments."""


AnyType: TypeAlias = "Type[Any]"
FUNCTIONS = (Closure, Recursive, Family, Primitive, Partial, Contract, Generated)


def as_type(value: Value) -> AnyType:
    if not isinstance(value, Type):
        raise Declined(Limit.COMPUTED_TYPE if isinstance(value, Choice) else Limit.MIXED_KINDS)
    return value


def as_data(value: Value) -> Draft:
    if not isinstance(value, Draft):
        raise Declined(Limit.FUNCTION_AS_DATA)
    return value


def positions(count: int) -> tuple[str, ...]:
    """The labels of a tuple's items, which sort in order."""
    return tuple(f"{position:04}" for position in range(count))
