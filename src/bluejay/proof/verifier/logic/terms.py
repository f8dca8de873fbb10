"""Terms, shared so that equal terms are identical, and simplified as they are built.

The one connective is `ite`, so a formula also says in what order a program evaluates it:
`a and b` is `ite(a, b, false)`, and `not a` is `ite(a, false, true)`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import TypeAlias
from weakref import WeakValueDictionary

from bluejay.proof.verifier.logic.sorts import (
    BOOL,
    INT,
    Constructor,
    Selector,
    Sort,
    Symbol,
    Tester,
    serials,
)


class Operator(Enum):
    """`DIV` and `MOD` truncate as the language's do. By zero, their value is unspecified."""

    ITE = "ite"
    EQ = "="
    LT = "<"
    LE = "<="
    ADD = "+"
    SUB = "-"
    MUL = "*"
    DIV = "/"
    MOD = "%"

    # Enum's own hash is written in Python, and every term that is built calls it.
    __hash__ = object.__hash__


class Variable(Symbol):
    __slots__ = ()


class Literal:
    __slots__ = ("value",)

    def __init__(self, value: int) -> None:
        self.value = value
        """An integer, or a `bool` if the term's sort is `BOOL`."""


class Function(Symbol):
    """A function that is total in the logic, whatever the code that it stands for may do.

    For all arguments, `domain` implies that the call equals `body`. Nothing is known of a
    function with no body.
    """

    __slots__ = ("body", "domain", "measured", "parameters", "recursive", "sites")

    def __init__(self, name: str, parameters: Sequence[Term], sort: Sort) -> None:
        super().__init__(name, sort)
        self.parameters = tuple(parameters)
        self.body: Term | None = None
        self.domain: Term = FALSE
        self.recursive = False
        """Whether its body calls it, directly or through others."""
        self.sites: tuple[tuple[Term, tuple[Term, ...]], ...] = ()
        """The condition and the arguments of its calls of itself. No chain of them is endless."""
        self.measured: tuple[int, ...] = tuple(range(len(self.parameters)))
        """The positions of the parameters that suffice to show that no such chain is endless."""

    @property
    def total(self) -> bool:
        """Whether every call may be replaced by the body."""
        return self.body is not None and self.domain is TRUE


Head: TypeAlias = Variable | Literal | Operator | Constructor | Tester | Selector | Function
Bounds: TypeAlias = tuple[int, int]


class Term:
    """Made only by the functions of this module. Compare terms with `is`."""

    __slots__ = (
        *("__weakref__", "_above", "_variables"),
        *("args", "bounds", "head", "serial", "size", "sort"),
    )

    def __init__(self, head: Head, args: tuple[Term, ...], sort: Sort) -> None:
        self.head = head
        self.args = args
        self.sort = sort
        self.serial = next(serials)
        self.size: int = 1 + sum([arg.size for arg in args])
        """The number of nodes, with shared ones counted each time."""
        self.bounds: Bounds | None = _bounds(head, args) if sort is INT else None
        """The least and the greatest value of an integer, where its literals alone give both."""
        self._above: dict[tuple[object, ...], Term] | None = None
        self._variables: frozenset[Term] | None = None

    @property
    def variables(self) -> frozenset[Term]:
        if self._variables is None:
            found: set[Term] = set()
            seen, pending = {self}, [self]
            while pending:
                term = pending.pop()
                if term._variables is not None:
                    found |= term._variables
                elif isinstance(term.head, Variable):
                    found.add(term)
                else:
                    pending += [arg for arg in term.args if arg not in seen]
                    seen.update(term.args)
            self._variables = frozenset(found)
        return self._variables

    def __repr__(self) -> str:
        head = self.head
        if isinstance(head, Literal | Operator):
            name = str(head.value)
        else:
            name = f"{head.name}#{head.serial}" if isinstance(head, Variable) else head.name
        return f"({name} {' '.join(map(repr, self.args))})" if self.args else name


def _bounds(head: Head, args: tuple[Term, ...]) -> Bounds | None:
    """They settle a sum of many conditionals at once, on which Z3's time grows steeply."""
    if isinstance(head, Literal):
        return head.value, head.value
    if head is Operator.ITE or head is Operator.ADD or head is Operator.SUB:
        left, right = args[-2].bounds, args[-1].bounds
        if left is not None and right is not None:
            if head is Operator.ITE:
                return min(left[0], right[0]), max(left[1], right[1])
            if head is Operator.ADD:
                return left[0] + right[0], left[1] + right[1]
            return left[0] - right[1], left[1] - right[0]
    return None


TRUE = Term(Literal(True), (), BOOL)
FALSE = Term(Literal(False), (), BOOL)
_integers: WeakValueDictionary[int, Term] = WeakValueDictionary()


class SortError(TypeError):
    """A term was built from parts of the wrong sorts."""


def variable(name: str, sort: Sort) -> Term:
    """A variable that differs from every other."""
    return Term(Variable(name, sort), (), sort)


def integer(value: int) -> Term:
    term = _integers.get(value)
    if term is None:
        term = _integers[value] = Term(Literal(value), (), INT)
    return term


def boolean(value: bool) -> Term:
    return TRUE if value else FALSE


def application(head: Head, args: tuple[Term, ...], sort: Sort) -> Term:
    """The one term with these parts, not simplified.

    It is kept by its first argument that is no literal, so that no table outlives a program.
    """
    for arg in args:
        if not isinstance(arg.head, Literal):
            if arg._above is None:
                arg._above = {}
            table = arg._above
            break
    else:
        table = head.terms if isinstance(head, Symbol) else _divisions_by_zero
    key = (head, *args)
    term = table.get(key)
    if term is None:
        term = table[key] = Term(head, args, sort)
    return term


_divisions_by_zero: dict[tuple[object, ...], Term] = {}


def apply(head: Head, *args: Term) -> Term:
    """`head` applied to `args`, simplified at the root. A call is never unfolded."""
    if isinstance(head, Function | Constructor):
        return application(head, args, head.sort)
    if isinstance(head, Operator):
        if head is Operator.ITE:
            return ite(*args)
        return equal(*args) if head is Operator.EQ else _arithmetic(head, *args)
    if isinstance(head, Selector):
        subject = args[0]
        if subject.head is head.constructor:
            return subject.args[head.index]
        return application(head, args, head.sort)
    if isinstance(head, Tester):
        return _test(head.constructor, *args)
    raise SortError("a variable or a literal takes no arguments")


def ite(condition: Term, then: Term, otherwise: Term) -> Term:
    if condition is TRUE or then is otherwise:
        return then
    if condition is FALSE:
        return otherwise
    positive = negated(condition)
    if positive is not None:
        return ite(positive, otherwise, then)
    if then is condition:
        return ite(condition, TRUE, otherwise)
    if otherwise is condition:
        return ite(condition, then, FALSE)
    if then.head is Operator.ITE and then.args[0] is condition:
        return ite(condition, then.args[1], otherwise)
    if otherwise.head is Operator.ITE and otherwise.args[0] is condition:
        return ite(condition, then, otherwise.args[2])
    if then is TRUE and otherwise is FALSE:
        return condition
    return application(Operator.ITE, (condition, then, otherwise), then.sort)


def negated(term: Term) -> Term | None:
    """`a`, if the term is `not a`."""
    if term.head is Operator.ITE and term.args[1] is FALSE and term.args[2] is TRUE:
        return term.args[0]
    return None


def negation(term: Term) -> Term:
    return ite(term, FALSE, TRUE)


def implies(premise: Term, conclusion: Term) -> Term:
    return ite(premise, conclusion, TRUE)


def conjunction(terms: Iterable[Term]) -> Term:
    result = TRUE
    for term in reversed(list(terms)):
        result = ite(term, result, FALSE)
    return result


def disjunction(terms: Iterable[Term]) -> Term:
    result = FALSE
    for term in reversed(list(terms)):
        result = ite(term, TRUE, result)
    return result


def equal(left: Term, right: Term) -> Term:
    """The older term is on the left, so that `a = b` and `b = a` are one term."""
    if left is right:
        return TRUE
    if left.serial > right.serial:
        left, right = right, left
    if isinstance(left.head, Literal):
        if isinstance(right.head, Literal):
            return FALSE
        if left.sort is BOOL:
            return right if left is TRUE else negation(right)
    if isinstance(left.head, Constructor) and isinstance(right.head, Constructor):
        if left.head is not right.head:
            return FALSE
        return conjunction([equal(a, b) for a, b in zip(left.args, right.args, strict=True)])
    return application(Operator.EQ, (left, right), BOOL)


def _test(constructor: Constructor, subject: Term) -> Term:
    """Of two constructors, only the first is ever tested for."""
    if isinstance(subject.head, Constructor):
        return boolean(subject.head is constructor)
    siblings = constructor.sort.constructors
    if len(siblings) == 1:
        return TRUE
    if len(siblings) == 2 and constructor is siblings[1]:
        return negation(application(siblings[0].tester, (subject,), BOOL))
    return application(constructor.tester, (subject,), BOOL)


def _arithmetic(operator: Operator, left: Term, right: Term) -> Term:
    compares = operator is Operator.LT or operator is Operator.LE
    if isinstance(left.head, Literal) and isinstance(right.head, Literal):
        value = calculate(operator, left.head.value, right.head.value)
        if value is not None:
            return boolean(bool(value)) if compares else integer(value)
    if compares and left.bounds is not None and right.bounds is not None:
        if calculate(operator, left.bounds[1], right.bounds[0]):
            return TRUE
        if not calculate(operator, left.bounds[0], right.bounds[1]):
            return FALSE
    return application(operator, (left, right), BOOL if compares else INT)


def calculate(operator: Operator, left: int, right: int) -> int | None:
    """The value of an operator on two integers, or None for a division by zero."""
    match operator:
        case Operator.LT:
            return left < right
        case Operator.LE:
            return left <= right
        case Operator.ADD:
            return left + right
        case Operator.SUB:
            return left - right
        case Operator.MUL:
            return left * right
        case Operator.DIV | Operator.MOD:
            if right == 0:
                return None
            quotient = abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)
            return quotient if operator is Operator.DIV else left - right * quotient
    raise SortError(f"`{operator.value}` is not an operator on integers")
