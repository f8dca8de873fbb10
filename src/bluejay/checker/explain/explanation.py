"""A failure put into words: where it is, what was called, what was expected and what came."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bluejay.analysis.outline import RESULT
from bluejay.checker.explain.advice import advice
from bluejay.checker.explain.rejection import placed
from bluejay.checker.explain.witness import Witness
from bluejay.results import Call, Diagnostic
from bluejay.runtime.values import Closure
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.signals import Claim, Failure, Step
    from bluejay.syntax.source import Source
    from bluejay.syntax.tree import Binding, Node

_LONGEST_CALL = 20_000
_LONGEST_VALUE = 400
_LONGEST_LABEL = 50
_LONGEST_TYPE = 300
_LONGEST_CHAIN = 8
_PLAIN_COMPLAINTS = ("is not a", "is not `", "does not satisfy")
"""What `expected` and `actual` say well enough by themselves."""


class Explanation:
    def __init__(self, source: Source, failure: Failure, machine: Machine, root: Binding) -> None:
        self.source = source
        self.failure = failure
        self.inputs = machine.inputs
        self.root = root
        self.witness = Witness(source, machine)
        self.events: list[str] = []
        self.details: dict[str, Any] = {}

    def write(self) -> Diagnostic:
        failure = self.failure
        self.witness.is_pasted = True
        call = self._story()
        self.witness.is_pasted = False
        if failure.code == "mismatch":
            code, message, span = self._mismatch(failure.claims[0])
        else:
            code, message, span = self._fault()
        chain = self._chain()
        if self.inputs:
            numbers = ", then ".join(self.witness.show(number) for number in self.inputs[:20])
            more = f", and {len(self.inputs) - 20:,} more" * (len(self.inputs) > 20)
            self.events.append(f"`input` gives {numbers}{more}")
        if span[0] < 0:
            span = self.root.name_span
        events = (*self.events, *self.witness.events())
        return placed(
            self.source, span, code, message, call=call, events=events, chain=chain, **self.details
        )

    def _fault(self) -> tuple[str, str, tree.Span]:
        failure = self.failure
        where = failure.where or self.root.value
        span = where.span
        if isinstance(where, tree.Apply) and failure.code == "not-a-function":
            last = where.arguments[failure.surplus - 1] if failure.surplus else where.function
            span = (min(span[0], where.function.span[0]), max(last.span[1], where.function.span[1]))
        message = failure.message
        if failure.values:
            message = message.replace("{}", self.witness.show(failure.values[0], _LONGEST_LABEL))
            self._show_actual(failure.values[0], failure.values[0], span)
        if failure.code == "assertion":
            self.details.pop("actual", None)
        self.details["hint"] = advice(self.source, failure, self.root)
        return failure.code, message, span

    def _mismatch(self, claim: Claim) -> tuple[str, str, tree.Span]:
        failure, steps = self.failure, claim.steps
        restarts = [i + 1 for i, step in enumerate(steps) if step.kind in ("call", "member")]
        start = max(restarts, default=0)
        value, written = claim.value, claim.written
        if start:
            value, written = steps[start - 1].value, steps[start - 1].written
        self._show_expected(written)
        where, marked = _marked_expression(claim)
        code, message = self._headline(claim)
        if isinstance(claim.where, tree.Arrow) and len(failure.claims) > 1:
            # A check made the call, so the fault lies with the function that was being checked.
            where, marked = _marked_expression(failure.claims[1])
            code, message = self._headline(failure.claims[1])
            self._show_actual(value, marked, where.span)
            return code, f"{message}: it does not accept {self.details['actual']}", where.span
        self._show_actual(value, marked, where.span)
        if claim.kind == "argument":
            self.details["hint"] = self._captured()
        inner = steps[start:]
        if inner or not failure.message.startswith(_PLAIN_COMPLAINTS):
            message += ": " + self._complaint(claim, start)
        elif start and steps[start - 1].kind == "member":
            message += f" at `{steps[start - 1].detail}`"
        return code, message, where.span

    def _captured(self) -> str | None:
        """The numbers that a failed predicate depends on, which the call may not show."""
        predicate = self.failure.values[-1]
        if len(self.failure.values) < 2 or type(predicate) is not Closure:
            return None
        pairs = zip(predicate.template.captured, predicate.env, strict=True)
        known = [f"`{name}` is {self.witness.show(n)}" for name, n in pairs if isinstance(n, int)]
        return f"in this type, {' and '.join(known)}" if known else None

    def _headline(self, claim: Claim) -> tuple[str, str]:
        if claim.kind != "argument" and claim.owner is not None:
            name = claim.owner.name
            subject = "this value" if name == "_" else f"`{name}`"
            return "wrong-type", f"{subject} does not have its declared type"
        if claim.kind == "result":
            return (
                "wrong-argument",
                "a function that was passed as an argument gives a wrong result",
            )
        calls = [node for node, _ in self.failure.calls if claim.where in node.arguments]
        site = calls[0] if calls else claim.where
        callee = "a function"
        if isinstance(site, tree.Apply) and isinstance(site.function, tree.Name | tree.Project):
            callee = f"`{self.source.excerpt(site.function.span)}`"
        return "wrong-argument", f"{callee} is given an argument of the wrong type"

    def _complaint(self, claim: Claim, start: int) -> str:
        failure, steps = self.failure, claim.steps
        complaint = failure.message
        if failure.where is not None:
            complaint = f"is not in {self._written(failure.where)}"
        shown = self.witness.show(failure.values[0], _LONGEST_LABEL)
        samples = [step for step in steps[start:] if step.kind == "sample"]
        if samples:
            sample = self.witness.show(samples[-1].value, _LONGEST_LABEL)
            return f"it is not the same type, since {samples[-1].detail} the member {sample}"
        subject = "the argument" if claim.kind == "argument" else "it"
        if start:
            last = steps[start - 1]
            subject = "its result" if last.kind == "call" else f"its member `{last.detail}`"
        if start == len(steps):
            return f"{subject} {complaint}"
        return f"{_part_named(steps[-1])} is {shown}, which {complaint}"

    def _show_expected(self, written: Node | None) -> None:
        if written is not None and written.span[0] >= 0:
            line, column = self.source.position(written.span[0])
            self.details.update(
                expected=self._written(written), expected_line=line, expected_column=column
            )

    def _show_actual(self, value: object, marked: object, span: tree.Span) -> None:
        self.details["actual"] = self.witness.show(value, _LONGEST_VALUE)
        text = self.witness.show(marked, _LONGEST_LABEL)
        if text.strip("()") != self.source.excerpt(span).strip("()") and "fun " not in text:
            self.details["label"] = f"this is {text}"

    def _written(self, node: Node) -> str:
        text = self.source.excerpt(node.span)
        return text if len(text) <= _LONGEST_TYPE else text[:_LONGEST_TYPE] + " ..."

    def _story(self) -> str | None:
        """The call that the outermost check made. Those of checks inside it become events."""
        call = None
        for claim in reversed(self.failure.claims):
            subject = "the argument"
            if claim.kind != "argument" and claim.owner is not None:
                subject = claim.owner.name
            text = self._calls_made(subject, claim)
            if text is None:
                continue
            if (
                claim is self.failure.claims[-1]
                and claim.owner is self.root
                and subject != "the argument"
            ):
                call = text
                if subject == "_":
                    self.events.append("`_` is the value that is being declared")
            elif claim.kind == "argument":
                given = text.removeprefix(subject).strip()
                self.events.append(f"the function that is passed is called on {given}")
            elif call is None:
                call = text
                self.events.append(f"`{subject}` is declared inside {_named(self.root)}")
            else:
                self.events.append(f"{text} is called, to check the inner `{subject}`")
        return call

    def _calls_made(self, text: str, claim: Claim) -> str | None:
        steps = claim.steps
        is_literal = claim.kind == "annotation" and isinstance(claim.where, tree.Lambda)
        parameters = iter(getattr(claim.where, "parameters", ()) if is_literal else ())
        calls = [index for index, step in enumerate(steps) if step.kind == "call"]
        if not calls:
            return None
        is_atom = True
        for step in steps[: calls[-1] + 1]:
            if step.kind == "call":
                self.witness.parameter = next(parameters, "function").strip("_") or "function"
                text += " " + self.witness.show(step.detail, _LONGEST_CALL, atomic=True)
            elif step.kind in ("field", "member"):
                text = f"{text if is_atom else f'({text})'}.{step.detail}"
            elif step.kind == "item":
                for _ in range(step.detail):
                    text = f"(match {text} with _ :: rest -> rest end)"
                text = f"(match {text} with first :: _ -> first end)"
            elif step.kind == "payload":
                text = f"(match {text} with `{step.detail} payload -> payload end)"
            else:
                self.events.append(f"<member> is a member of the type {text}")
                text = "<member>"
            is_atom = step.kind != "call"
        return text

    def _chain(self) -> tuple[Call, ...]:
        calls = [call for call in reversed(self.failure.calls) if call[0].span[0] >= 0]
        claims = self.failure.claims
        if calls and claims and claims[0].kind == "argument" and len(calls) == 1:
            calls = []
        half = _LONGEST_CHAIN // 2
        chain = []
        for index, (node, arguments) in enumerate(calls):
            if index <= half or index >= len(calls) - half:
                line, column = self.source.position(node.span[0])
                if index == half and len(calls) > _LONGEST_CHAIN + 1:
                    text = f"... {len(calls) - 2 * half:,} more calls ..."
                else:
                    callee = self.source.excerpt(node.function.span)
                    if not isinstance(node.function, tree.Name | tree.Project):
                        callee = "<function>"
                    shown = [self.witness.show(each, _LONGEST_LABEL, True) for each in arguments]
                    text = " ".join([callee, *shown])
                chain.append(Call(text=text, line=line, column=column))
        return tuple(chain)


def _named(binding: Binding) -> str:
    return "the final expression" if binding.name == RESULT else f"`{binding.name}`"


def _part_named(step: Step) -> str:
    if step.kind == "item":
        return f"item {step.detail + 1} of the list"
    if step.kind == "payload":
        return f"the payload of `{step.detail}`"
    return f"the field `{step.detail}`"


def _marked_expression(claim: Claim) -> tuple[Node, object]:
    """The smallest expression that surely gave the bad value, and what it gave."""
    where, value, following = _result_of(claim.where), claim.value, claim.kind != "result"
    for step in claim.steps:
        inner = step.origin if step.kind == "call" else _part_of(where, step) if following else None
        if inner is not None:
            where, value = _result_of(inner), step.value
        following = inner is not None
    return where, value


def _result_of(node: Node) -> Node:
    while isinstance(node, tree.Block):
        node = node.body
    return node


def _part_of(node: Node, step: Step) -> Node | None:
    if isinstance(node, tree.Labelled) and step.kind == "field":
        return dict(node.parts).get(step.detail)
    if isinstance(node, tree.Struct) and step.kind == "member":
        members = {each.name: each.value for let in node.statements for each in let.bindings}
        return members.get(str(step.detail))
    if isinstance(node, tree.Construct) and step.kind == "payload":
        return node.payload
    if isinstance(node, tree.ListOf) and step.kind == "item":
        return node.items[int(step.detail)]
    return None
