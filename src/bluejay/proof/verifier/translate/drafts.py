"""Terms whose sorts are still being inferred, and the events that evaluating them gives rise to."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import count
from typing import TYPE_CHECKING, TypeAlias

from bluejay.proof.verifier.logic.terms import Operator, calculate
from bluejay.proof.verifier.translate.shapes import BOOL, INT, Shape

if TYPE_CHECKING:
    from bluejay.proof.verifier.translate.declines import Declined
    from bluejay.syntax.tree import Binding, Node

NIL, CONS, WHOLE = "[]", "::", "{}"
"""The tags of the constructors of lists, and of the one constructor of a record, tuple or unit."""
IS_LIST, IS_MEMBER = "is-list", "is-member"
"""The names of the definitions that check recursive types."""


class Aspect(Enum):
    """What a call stands for."""

    VALUE = auto()
    SAFE = auto()
    """That it does not fail, whether or not it returns."""
    RETURNS = auto()
    """That it ends and is not discarded, if failures are disregarded."""
    PURE = auto()
    """That its code can draw nothing."""


class Plain(Enum):
    PARAMETER = auto()
    SEED = auto()
    """The last parameter of a definition that draws."""
    UNDEFINED = auto()
    """The value of an expression that no run gets past."""
    SETTLED = auto()
    """Its argument, which is the same throughout a run: a top-level value."""
    COMPARE = auto()
    """-1, 0 or 1, by the order of data."""
    CAST = auto()
    """A string as its list of code points, or the reverse."""


@dataclass(frozen=True, eq=False)
class Known:
    value: int


@dataclass(frozen=True, eq=False)
class Unknown:
    """A function of the draft's arguments, of which nothing is known."""

    name: str


@dataclass(frozen=True, eq=False)
class Fresh:
    """A value that is chosen anew in each call of `owner`, or else once in each claim."""

    name: str
    owner: Definition | None


@dataclass(frozen=True, eq=False)
class Make:
    """Its arguments are in the order of their sorted labels."""

    tag: str


@dataclass(frozen=True, eq=False)
class Part:
    tag: str
    label: str


@dataclass(frozen=True, eq=False)
class Replace:
    """The first argument, a record, with the second as one of its fields."""

    label: str


@dataclass(frozen=True, eq=False)
class Among:
    tags: frozenset[str]


@dataclass(frozen=True, eq=False)
class Call:
    """The last argument is a seed: it stands for all that the call draws, if it draws."""

    definition: Definition
    aspect: Aspect


DraftHead: TypeAlias = (
    Operator | Plain | Known | Unknown | Fresh | Make | Part | Replace | Among | Call
)


class Draft:
    __slots__ = ("args", "head", "shape")

    def __init__(self, head: DraftHead, args: tuple[Draft, ...], shape: Shape) -> None:
        self.head = head
        self.args = args
        self.shape = shape


TRUE = Draft(Known(True), (), BOOL)
FALSE = Draft(Known(False), (), BOOL)


def literal(value: int) -> Draft:
    if isinstance(value, bool):
        return TRUE if value else FALSE
    return Draft(Known(value), (), INT)


def undefined() -> Draft:
    return Draft(Plain.UNDEFINED, (), Shape())


def unsettled(draft: Draft) -> Draft:
    return draft.args[0] if draft.head is Plain.SETTLED else draft


def operation(operator: Operator, left: Draft, right: Draft) -> Draft:
    if isinstance(left.head, Known) and isinstance(right.head, Known):
        if operator is Operator.EQ:
            return literal(left.head.value == right.head.value)
        value = calculate(operator, left.head.value, right.head.value)
        if value is not None:
            return literal(value)
    compares = operator in (Operator.EQ, Operator.LT, Operator.LE)
    return Draft(operator, (left, right), BOOL if compares else INT)


def ite(condition: Draft, then: Draft, otherwise: Draft) -> Draft:
    """The branches must have one shape."""
    if condition is TRUE or then is otherwise:
        return then
    if condition is FALSE:
        return otherwise
    return Draft(Operator.ITE, (condition, then, otherwise), then.shape)


def both(first: Draft, second: Draft) -> Draft:
    return first if second is TRUE else ite(first, second, FALSE)


def negation(draft: Draft) -> Draft:
    return ite(draft, FALSE, TRUE)


def implies(premise: Draft, conclusion: Draft) -> Draft:
    return ite(premise, conclusion, TRUE)


class Duty(Enum):
    """What an obligation is for."""

    ASSERTION = auto()
    DIVISOR = auto()
    MATCH = auto()
    ARGUMENT = auto()
    ANNOTATION = auto()
    RESULT = auto()
    HELPER = auto()
    """A call of a recursive function with no type must not fail."""
    CODE_POINTS = auto()
    TERMINATION = auto()
    """Code in a type must return."""
    PURITY = auto()


@dataclass(frozen=True)
class Place:
    """An obligation in the user's terms. `written` is a type, and `name` a function or binding."""

    duty: Duty
    where: Node | None
    written: Node | None = None
    name: str | None = None


@dataclass(frozen=True, eq=False)
class Assertion:
    """Must be shown. No other obligation rests on one that is only `promised` to callers."""

    guard: Draft
    condition: Draft
    place: Place
    promised: bool = False


@dataclass(frozen=True, eq=False)
class Assumption:
    """Where it does not hold, the run is discarded or does not end."""

    guard: Draft
    condition: Draft


@dataclass(frozen=True, eq=False)
class TypedCall:
    where: Node
    callee: str
    result: Draft


@dataclass(frozen=True, eq=False)
class Promise:
    """That a result has its type. It rests on `claim`, or else on an earlier assertion."""

    guard: Draft
    condition: Draft
    claim: Claim | None
    call: TypedCall | None


@dataclass(frozen=True, eq=False)
class Scope:
    """The trial of a function on generated arguments. The run goes on without what it assumes."""

    guard: Draft
    events: list[Event]


Event: TypeAlias = Assertion | Assumption | Promise | Scope


@dataclass(frozen=True)
class Input:
    guard: Draft
    value: Draft
    where: Node


@dataclass(eq=False)
class Needs:
    """What some translated code takes for granted."""

    safe: dict[Claim, None] = field(default_factory=dict)
    """Claims whose code must not fail."""
    kept: dict[Claim, None] = field(default_factory=dict)
    """Claims that must hold in full."""
    called: dict[Definition, None] = field(default_factory=dict)
    """The needs of those that have no type are this code's too."""
    inputs: list[Input] = field(default_factory=list)
    recurs: bool = False
    """Whether it calls a function that is recursive, or that calls one."""


@dataclass(eq=False)
class Effects:
    draws: bool = False
    callees: dict[Definition, None] = field(default_factory=dict)


@dataclass(eq=False)
class Definition:
    """A first-order copy of a function, for one choice of the functions and types that it uses."""

    name: str
    parameters: tuple[Draft, ...]
    shape: Shape
    is_typed: bool
    """Whether its type answers for its safety, so that its assertions are of no concern."""
    is_finished: bool = False
    body: Draft = field(default_factory=undefined)
    events: list[Event] = field(default_factory=list)
    needs: Needs = field(default_factory=Needs)
    effects: Effects = field(default_factory=Effects)
    mentions: dict[Definition, None] = field(default_factory=dict)
    precondition: Draft = TRUE
    postcondition: tuple[Claim, Draft] | None = None
    """What a claim promises of every call that meets the precondition and returns."""

    @property
    def is_written(self) -> bool:
        """Whether it is a function of the user's, and not the check of a type."""
        return self.name not in (IS_LIST, IS_MEMBER)


@dataclass(frozen=True)
class Argument:
    name: str | None
    data: Draft | None
    """None for a function, a type or a module."""


@dataclass(eq=False)
class Claim:
    """That a value has its type; or, with no name, that evaluating a statement does not fail."""

    name: str | None
    statement: int
    binding: Binding | None = None
    label: str | None = None
    """The member of the binding's type that it is about, if the value is a module."""
    context: list[Event] = field(default_factory=list)
    """What the run has got past before the claim is checked."""
    events: list[Event] = field(default_factory=list)
    needs: Needs = field(default_factory=Needs)
    arguments: list[Argument] = field(default_factory=list)
    """What its function is tried on."""
    result: Draft | None = None
    """What the trial gives, if that is data."""
    declined: Declined | None = None
    is_given: bool = False
    """Whether it holds once its needs do: a law of the library, or an instance of a law."""
    serial: int = field(default_factory=count().__next__)
    """Orders the claims as the file does."""
