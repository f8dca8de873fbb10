"""What a recorded run adds to a report: the condition that was false, and the calls before it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import takewhile, zip_longest
from typing import TYPE_CHECKING

from bluejay.checker.explain.conditions import Condition, deciding
from bluejay.checker.explain.rejection import call_at, is_users
from bluejay.checker.explain.suspects import Suspect, turns_of
from bluejay.runtime.types.base import Type
from bluejay.runtime.values import Function, Module
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.checker.explain.recording import Frame, Recorder
    from bluejay.checker.explain.witness import Witness
    from bluejay.results import Call
    from bluejay.runtime.signals import Failure
    from bluejay.runtime.values import Value
    from bluejay.syntax.tree import Binding, Expr, Node

_LONGEST_CODE = 70
_LONGEST_OPERAND = 160
_LONGEST_ARGUMENT = 110
_LONGEST_ROW = 70
_MOST_CONDITIONS = 4
_MOST_OPERANDS = 4
_MOST_SUSPECTS = 200


class Evidence:
    def __init__(self, recorder: Recorder, witness: Witness, failure: Failure) -> None:
        self._recorder = recorder
        self._witness = witness
        self._source = witness.source
        self._failure = failure
        # Showing a value may run more code, which is recorded too.
        self._frames = list(recorder.frames)
        self._told: set[Frame] = set()
        """The frames that `because` has gone through."""

    def because(self, marked: Node, expected: Node | None) -> tuple[Call, ...]:
        """`marked` and `expected` are shown already, so what they say is not said again."""
        if self._failure.code not in ("mismatch", "assertion"):
            return ()
        conditions = self._false_predicate(expected) or self._false_expression(marked)
        self._told = {each.frame for each in conditions}
        self._told.update(filter(None, (each.frame.callees.get(each.node) for each in conditions)))
        shown = [each for each in conditions if is_users(self._source, each.node)]
        if len(shown) > 1 and isinstance(shown[-1].node, tree.Match):
            shown.pop()  # The call above it has shown the value that was matched.
        # A recursion comes to one place many times, and the last time tells the most.
        last = {each.node: each for each in shown}
        shown = [each for each in shown if last[each.node] is each]
        del shown[1 : 1 - _MOST_CONDITIONS]
        rows = [row for each in shown for row in self._rows(each, marked)]
        # An operand that is followed next would be told twice, and the second time has its place.
        return tuple(
            row for row, later in zip_longest(rows, rows[1:]) if not later or later.text != row.text
        )

    def suspects(self) -> list[Suspect]:
        """Calls that `because` has not shown, one for each way through a function.

        If the code that failed made none, the fault may be in what its type's predicate calls.
        """
        return self._suspects_among(self._calls_of_code()) or self._suspects_among(
            self._calls_of_predicate()
        )

    def _calls_of_code(self) -> list[Frame]:
        """The calls inside the one that failed. Any before it were other checks, which passed."""
        frames = [frame for frame in self._frames if not frame.is_aside]
        broken = [claim.where for claim in self._failure.claims[:1] if claim.kind == "result"]
        for index in reversed(range(len(frames))):
            if frames[index].caller is None or frames[index].origin in broken:
                return frames[index + 1 :]
        return frames

    def _calls_of_predicate(self) -> list[Frame]:
        """Leaves out the functions that a condition in `because` names, with their values."""
        refusal = self._refusal()
        if refusal is None:
            return []
        later = self._frames[self._frames.index(refusal) + 1 :]
        inside = list(takewhile(lambda frame: frame.depth > refusal.depth, later))
        told = {refusal, *self._told}
        named = {frame.template for frame in inside if frame.caller in told}
        return [frame for frame in inside if frame.template not in named]

    def _suspects_among(self, frames: list[Frame]) -> list[Suspect]:
        found: dict[object, Suspect] = {}
        for frame in sorted(frames, key=lambda frame: frame.depth):
            name, binding = self._recorder.functions.get(frame.template.body, ("", None))
            is_data = frame.origin and not isinstance(frame.result, Function | Type | Module)
            if not (binding and is_data) or frame in self._told or len(found) == _MOST_SUSPECTS:
                continue
            turns = turns_of(frame)
            if turns not in found and is_users(self._source, binding):
                call = call_at(self._source, binding.name_span[0], self._call(name, frame))
                found[turns] = Suspect(name, call, turns)
        return list(found.values())

    def example(self, call: str, root: Binding) -> str | None:
        """The call with real types for its abstract ones, if it has any and then fails alike."""
        if not (self._witness.abstract or self._witness.has_top):
            return None
        from bluejay.checker.explain.example import example

        return example(call, self._failure, self._witness, self._recorder.outline, root)

    def narrowed(self, node: Node, value: Value) -> Node:
        """Looks through `let%bind`s for the expression that gave `value`, as `node` did."""
        for frame in self._frames:
            match node:
                case tree.Apply(
                    function=tree.Name(name="bind"), arguments=[_, tree.Lambda() as rest]
                ) if frame.template.body is rest.body and frame.result is value and frame.origin:
                    node = frame.origin
        return node

    def _refusal(self) -> Frame | None:
        """The call of a predicate that made the check fail."""
        refinement = self._failure.where
        if self._failure.code != "mismatch" or not isinstance(refinement, tree.Refine):
            return None
        calls = [frame for frame in self._frames if frame.where is refinement.predicate]
        return next((frame for frame in reversed(calls) if frame.result is False), None)

    def _false_predicate(self, expected: Node | None) -> list[Condition]:
        """Nothing for one such as `n > 0` in `expected`, whose only operand is `actual`."""
        refusal = self._refusal()
        if refusal is None or isinstance(body := refusal.template.body, tree.Let):
            return []
        conditions = deciding(self._recorder, refusal, body, False)
        if expected and _holds(expected, body) and [each.node for each in conditions] == [body]:
            operands = [self._code(node) for node, _ in conditions[0].operands()]
            if operands in ([], refusal.template.parameters):
                return []
        return conditions

    def _false_expression(self, node: Node) -> list[Condition]:
        for frame in reversed(self._frames):
            if frame.values.get(node) is False and isinstance(node, tree.Expr):
                return deciding(self._recorder, frame, node, False)
        return []

    def _rows(self, condition: Condition, marked: Node) -> Iterator[Call]:
        node = condition.node
        # The same code may give two values, as a call of a generated function does.
        answers: dict[str, dict[str, None]] = {}
        for part, value in condition.operands():
            answers.setdefault(self._code(part), {})[self._show(value, _LONGEST_OPERAND)] = None
        facts = [f"`{code}` is {', then '.join(shown)}" for code, shown in answers.items()]
        del facts[_MOST_OPERANDS:]
        if len(together := " and ".join(facts)) <= _LONGEST_ROW:
            facts = [together] if facts else []
        truth = "true" if condition.truth else "false"
        if isinstance(node, tree.Match):
            facts.append(f"the arm for that gives {truth}")
        elif node is not marked:
            facts.insert(0, f"`{self._code(node)}` is {truth}")
        for text in facts:
            yield call_at(self._source, node.span[0], text)

    def _code(self, node: Expr) -> str:
        text = self._source.excerpt(node.span)
        return text if len(text) <= _LONGEST_CODE else text[:_LONGEST_CODE].rstrip() + " ..."

    def _call(self, name: str, frame: Frame) -> str:
        arguments = [self._show(each, _LONGEST_ARGUMENT, True) for each in frame.arguments]
        return f"{name} {' '.join(arguments)} gives {self._show(frame.result, _LONGEST_OPERAND)}"

    def _show(self, value: Value, limit: int, atomic: bool = False) -> str:
        return self._witness.name_of(value) or self._witness.show(value, limit, atomic)


def _holds(outer: Node, inner: Node) -> bool:
    return outer.span[0] <= inner.span[0] and inner.span[1] <= outer.span[1]
