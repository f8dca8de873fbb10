"""Why a condition was false: the part of it that failed, and the values of that part's sides."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bluejay.runtime.types.base import Type
from bluejay.runtime.values import Function, Module
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.checker.explain.recording import Frame, Recorder
    from bluejay.runtime.values import Value
    from bluejay.syntax.tree import Expr

_CONJUNCTIONS = ("&&", "and")
_DISJUNCTIONS = ("||", "or")


class Condition(NamedTuple):
    """An expression that decided the outcome, as it was evaluated in one frame."""

    frame: Frame
    node: Expr
    truth: bool

    def operands(self) -> list[tuple[Expr, Value]]:
        """The parts whose values explain its own, leaving out what the text already shows."""
        values = self.frame.values
        return [
            (part, values[part])
            for part in dict.fromkeys(_operands(self.node))
            if part in values
            and not _is_constant(part)
            and not isinstance(values[part], Function | Type | Module)
        ]


def deciding(recorder: Recorder, frame: Frame, node: Expr, truth: bool) -> list[Condition]:
    """The calls through which `node` came to have `truth`, and last the test that decided it.

    For `sorted r && size r == n` these may be `sorted r`, `sorted rest` and `x <= y`.
    """
    trail: list[Condition] = []
    callers: list[Condition] = []
    here: Condition | None = Condition(frame, node, truth)
    while here is not None:
        frame, node, truth = here
        if inner := _deciding_part(recorder, here):
            here = inner
        elif isinstance(node, tree.Apply) and node in frame.callees:
            trail.append(here)
            callers.append(here)
            body = frame.callees[node].template.body
            assert not isinstance(body, tree.Let)
            here = Condition(frame.callees[node], body, truth)
        elif callers and (argument := _argument_named(node, frame, callers[-1].node)):
            here = Condition(callers.pop().frame, argument, truth)
        else:
            trail += [] if isinstance(node, tree.Literal | tree.Name) else [here]
            here = None
    return trail


def _deciding_part(recorder: Recorder, whole: Condition) -> Condition | None:
    """A part of the same function that accounts for the whole."""
    frame, node, truth = whole
    part: Expr | None = None
    match node:
        case tree.Block():
            part = node.body
        case tree.Name():
            part = recorder.definitions.get(node)
        case tree.Unary(operator="not"):
            part, truth = node.operand, not truth
        case tree.If():
            part = node.then if node.then in frame.arms else node.otherwise
            if isinstance(part, tree.Literal):
                part, truth = node.condition, part is node.then
        case tree.Match():
            arm = next((body for _, body in node.arms if body in frame.arms), None)
            part = None if isinstance(arm, tree.Literal) else arm
        case tree.Binary() if node.operator in (_DISJUNCTIONS if truth else _CONJUNCTIONS):
            part = node.left if _truth_of(node.left, frame) is truth else node.right
        case tree.Binary() if node.operator in _CONJUNCTIONS + _DISJUNCTIONS:
            # Both sides count. The last is the conclusion, as in `not (valid t) || balanced t`.
            part = node.right if isinstance(node.right, tree.Apply | tree.Name) else None
    return None if part is None else Condition(frame, part, truth)


def _truth_of(node: Expr, frame: Frame) -> Value:
    return node.value if isinstance(node, tree.Literal) else frame.values.get(node)


def _argument_named(node: Expr, frame: Frame, call: Expr) -> Expr | None:
    """The argument of `call` that a name stands for, as `b` does in `implies a b`."""
    parameters = frame.template.parameters
    if isinstance(node, tree.Name) and isinstance(call, tree.Apply) and node.name in parameters:
        index = parameters.index(node.name)
        is_passed_on = frame.values.get(node) is frame.arguments[index]
        if is_passed_on and len(call.arguments) == len(parameters):
            return call.arguments[index]
    return None


def _operands(node: Expr) -> list[Expr]:
    match node:
        case tree.Apply():
            return node.arguments
        case tree.Match():
            return [node.subject]
        case tree.Unary(operator="not"):
            return _operands(node.operand) or [node.operand]
        case tree.Binary() if node.operator in _CONJUNCTIONS + _DISJUNCTIONS:
            return (_operands(node.left) or [node.left]) + (_operands(node.right) or [node.right])
        case tree.Binary() if _is_constant(node.left) or _is_constant(node.right):
            # The other side's value says little more than the comparison's own does.
            return [node.left, node.right, *_terms(node.left), *_terms(node.right)]
        case tree.Binary():
            return [node.left, node.right]
    return []


def _terms(node: Expr) -> list[Expr]:
    if isinstance(node, tree.Binary) and node.operator in ("+", "-", "*", "/", "%"):
        return [*_terms(node.left), *_terms(node.right)]
    return [node]


def _is_constant(node: Expr) -> bool:
    match node:
        case tree.Unary():
            return _is_constant(node.operand)
        case tree.Construct():
            return _is_constant(node.payload)
        case tree.ListOf():
            return not node.items
    return isinstance(node, tree.Literal | tree.StringLiteral)
