"""A failure put into words: where it is, what was called, what was expected and what came."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from bluejay.checker.explain.advice import advice, library_module
from bluejay.checker.explain.evidence import Evidence
from bluejay.checker.explain.recording import Recorder
from bluejay.checker.explain.rejection import call_at, is_users, placed
from bluejay.checker.explain.steps import first_members, last_members, marked_expression, part_named
from bluejay.checker.explain.story import Story
from bluejay.checker.explain.suspects import Suspect, ranked
from bluejay.checker.explain.witness import Witness
from bluejay.runtime.values import Closure, Function
from bluejay.smt.terms import SymInt
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.results import Call, Diagnostic
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.signals import Claim, Failure
    from bluejay.syntax.source import Source
    from bluejay.syntax.tree import Binding, Node

_LONGEST_VALUE = 400
_LONGEST_LABEL = 50
_LONGEST_TYPE = 300
_LONGEST_CHAIN = 8
_MOST_INPUTS = 20


class Explanation:
    """`machine` has just made the run that failed."""

    def __init__(self, source: Source, failure: Failure, machine: Machine, root: Binding) -> None:
        self.source = source
        self.failure = failure
        self.inputs = machine.inputs
        self.root = root
        self.witness = Witness(source, machine)
        self.details: dict[str, Any] = {}
        self.suspects: list[Suspect] = []
        """All the calls that `write` chose its few from."""
        hooks = machine.hooks
        self._evidence: Evidence | None = None
        if isinstance(hooks, Recorder):
            self._evidence = Evidence(hooks, self.witness, failure)
        self._marked: Node = root
        self._expected: Node | None = None

    def write(self) -> Diagnostic:
        failure = self.failure
        story = Story(failure, self.witness, self.root)
        if failure.code == "mismatch":
            code, message, span = self._mismatch(failure.claims[0])
        else:
            code, message, span = self._fault()
        hint = advice(self.source, failure, self.root)
        if self.source.in_library(span[0]):
            code, message, span = self._at_caller(code, message, span)
            hint = None
        self.details.update(
            call=story.call,
            chain=self._chain(),
            events=(*story.events, *self._input_events(), *self.witness.events()),
            hint=hint,
            declaration=self.root.name,
        )
        if self._evidence is not None:
            because = self._evidence.because(self._marked, self._expected)
            self.suspects = self._evidence.suspects()
            example = story.call and self._evidence.example(story.call, self.root)
            self.details.update(because=because, calls=ranked(self.suspects, []), example=example)
        return placed(self.source, span, code, message, **self.details)

    def _input_events(self) -> list[str]:
        numbers = ", then ".join(self.witness.show(each) for each in self.inputs[:_MOST_INPUTS])
        more = len(self.inputs) - _MOST_INPUTS
        return [f"`input` gives {numbers}" + f", and {more:,} more" * (more > 0)] if numbers else []

    def _at_caller(self, code: str, message: str, span: tree.Span) -> tuple[str, str, tree.Span]:
        """The library is trusted, so an error inside it is that of the call that led there."""
        from bluejay.checker.explain.library_errors import reworded

        self.details.pop("label", None)
        calls = [node for node, _ in self.failure.calls if is_users(self.source, node)]
        if self.failure.code != "mismatch":
            self.details.pop("actual", None)
            callees = [self.source.excerpt(call.function.span) for call in calls[:1]]
            code, message = "wrong-argument", reworded(self.source, span, code, message, callees)
        return code, message, calls[0].span if calls else self.root.name_span

    def _fault(self) -> tuple[str, str, tree.Span]:
        failure = self.failure
        where = self._marked = failure.where or self.root.value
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
        elif library_module(self.source, failure):
            self.details.clear()  # The whole module would be spelled out.
        return failure.code, message, span

    def _mismatch(self, claim: Claim) -> tuple[str, str, tree.Span]:
        failure, steps = self.failure, claim.steps
        restarts = [i + 1 for i, step in enumerate(steps) if step.kind in ("call", "member")]
        start = max(restarts, default=0)
        value, written = claim.value, claim.written
        if start:
            value, written = steps[start - 1].value, steps[start - 1].written
        self._show_expected(written)
        where, marked = marked_expression(claim, self.source)
        code, message = self._headline(claim)
        if isinstance(claim.where, tree.Arrow) and len(failure.claims) > 1:
            # A check made the call, so the fault lies with the function that was being checked.
            where, marked = marked_expression(failure.claims[1], self.source)
            code, message = self._headline(failure.claims[1])
            self._show_actual(value, marked, where.span)
            return code, f"{message}: it does not accept {self.details['actual']}", where.span
        if self._evidence is not None:
            where = self._evidence.narrowed(where, marked)
        self._show_actual(value, marked, where.span)
        self._marked = where
        # `expected` and `actual` say enough of a failed predicate, or of a type such as `int`.
        is_plain = failure.where is not None or (
            isinstance(written, tree.Keyword) and written.word != "bottom"
        )
        if steps[start:] or not is_plain:
            message += ": " + self._complaint(claim, start)
        elif members := first_members(steps) or self._member_called(claim):
            message += f" at `{members}`"
        return code, message, where.span

    def _member_called(self, claim: Claim) -> str:
        """The `f` of a call `M.f x` whose result breaks the signature of `M`."""
        if claim.kind == "result" and claim.owner is not None and self.failure.calls:
            module, _, member = self.source.excerpt(
                self.failure.calls[0][0].function.span
            ).partition(".")
            if module == claim.owner.name:
                return member
        return ""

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
        if not is_users(self.source, site):
            callee = f"`{claim.owner.name}`" if claim.owner else callee
        elif isinstance(site, tree.Apply) and isinstance(site.function, tree.Name | tree.Project):
            callee = f"`{self.source.excerpt(site.function.span)}`"
        return "wrong-argument", f"{callee} is given an argument of the wrong type"

    def _complaint(self, claim: Claim, start: int) -> str:
        failure, steps = self.failure, claim.steps
        complaint = failure.message
        if failure.where is not None:
            complaint = f"is not in {self._refinement(failure.where)}"
        shown = self.witness.show(failure.values[0], _LONGEST_LABEL)
        samples = [step for step in steps[start:] if step.kind == "sample"]
        if samples:
            sample = self.witness.show(samples[-1].value, _LONGEST_LABEL)
            return f"it is not the same type, since {samples[-1].detail} the member {sample}"
        subject = "the argument" if claim.kind == "argument" else "it"
        if start:
            is_result = steps[start - 1].kind == "call"
            subject = "its result" if is_result else f"its member `{last_members(steps[:start])}`"
        if start == len(steps):
            return f"{subject} {complaint}"
        part = part_named(steps[start:])
        is_whole = len(shown) <= _LONGEST_LABEL
        return f"{part} is {shown}, which {complaint}" if is_whole else f"{part} {complaint}"

    def _refinement(self, node: Node) -> str:
        """The reader cannot see what names mean in the library, so their numbers are put in."""
        text, predicate = self._written(node), self.failure.values[-1]
        if self.source.in_library(node.span[0]) and isinstance(predicate, Closure):
            for name, value in zip(predicate.template.captured, predicate.env, strict=True):
                if isinstance(value, int | SymInt):
                    text = re.sub(rf"\b{re.escape(name)}\b", self.witness.show(value), text)
        return text

    def _show_expected(self, written: Node | None) -> None:
        if written is not None and is_users(self.source, written):
            self._expected = written
            line, column = self.source.position(written.span[0])
            self.details.update(
                expected=self._written(written),
                expected_path=self.source.path_at(written.span[0]),
                expected_line=line,
                expected_column=column,
            )

    def _show_actual(self, value: object, marked: object, span: tree.Span) -> None:
        self.details["actual"] = self.witness.show(value, _LONGEST_VALUE)
        text = self.witness.show(marked, _LONGEST_LABEL)
        is_code = isinstance(marked, Function) or "fun " in text
        if text.strip("()") != self.source.excerpt(span).strip("()") and not is_code:
            self.details["label"] = f"this is {text}"

    def _written(self, node: Node) -> str:
        text = self.source.excerpt(node.span)
        return text if len(text) <= _LONGEST_TYPE else text[:_LONGEST_TYPE] + " ..."

    def _chain(self) -> tuple[Call, ...]:
        calls = [call for call in reversed(self.failure.calls) if is_users(self.source, call[0])]
        claims = self.failure.claims
        if calls and claims and claims[0].kind == "argument" and len(calls) == 1:
            calls = []
        half = _LONGEST_CHAIN // 2
        chain = []
        for index, (node, arguments) in enumerate(calls):
            if index <= half or index >= len(calls) - half:
                if index == half and len(calls) > _LONGEST_CHAIN + 1:
                    text = f"... {len(calls) - 2 * half:,} more calls ..."
                else:
                    callee = self.source.excerpt(node.function.span)
                    if not isinstance(node.function, tree.Name | tree.Project):
                        callee = "<function>"
                    shown = [self.witness.show(each, _LONGEST_LABEL, True) for each in arguments]
                    text = " ".join([callee, *shown])
                chain.append(call_at(self.source, node.span[0], text))
        return tuple(chain)
