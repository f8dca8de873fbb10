"""Applies each form of function."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from bluejay.proof.verifier.horn.encoding import values as v
from bluejay.proof.verifier.horn.encoding.channels import Tables
from bluejay.proof.verifier.horn.encoding.paths import Context, Outcomes, Output, Path
from bluejay.proof.verifier.horn.encoding.precision import Precision
from bluejay.proof.verifier.horn.encoding.summaries import Summaries
from bluejay.proof.verifier.horn.encoding.types import Types
from bluejay.proof.verifier.horn.encoding.values import Kind, Value, kind_of, make
from bluejay.proof.verifier.logic.terms import Term
from bluejay.syntax.tree import Binding, Expr, Lambda, Let

Environment: TypeAlias = Mapping[str, Value]
Evaluate: TypeAlias = Callable[[Expr, Environment, Path, Context], Outcomes]

_CHARACTERS = make(v.TypeForm.LIST, make(v.TypeForm.CHAR))


class Calls:
    def __init__(
        self, evaluate: Evaluate, wraps: bool, tables: Tables, precision: Precision, output: Output
    ) -> None:
        self.summaries = Summaries(tables, precision, output, self.apply)
        self.types = Types(self.summaries, output, self.apply)
        self._evaluate = evaluate
        self._wraps = wraps
        self._precision = precision
        self._output = output

    def wrap(self, type_: Value, value: Value, path: Path, context: Context) -> Outcomes:
        return self.types.wrap(type_, value, path, context) if self._wraps else [(path, value)]

    def apply(
        self, function: Value, arguments: Sequence[Value], path: Path, context: Context
    ) -> Outcomes:
        self._output.spend()
        if isinstance(function, Term) or kind_of(function) is not Kind.FUNCTION:
            return self._output.fail(path)
        form, parts, taken = function.form, function.parts, 1
        match form:
            case v.Summary():
                return self.summaries.call_function(function, arguments, path, context)
            case v.Builtin.PARTIAL:
                return self.apply(parts[0], [*parts[1:], *arguments], path, context)
            case v.Annotated(closure, annotation):
                # This evaluates the annotation again, and one outcome is the type that it had.
                env, raw = _environment(closure, parts), make(closure, *parts)
                return [
                    outcome
                    for typed, type_ in self.types.only_types(
                        self._evaluate(annotation, env, path, context)
                    )
                    for after, wrapped in self.wrap(type_, raw, typed, context)
                    for outcome in self.apply(wrapped, arguments, after, context)
                ]
            case v.Closure() | v.Family():
                taken = len(form.parameters) if isinstance(form, v.Closure) else form.parameters
                if len(arguments) < taken:
                    return [(path, make(v.Builtin.PARTIAL, function, *arguments))]
                inputs = [*parts, *arguments[:taken]]
                if isinstance(form, v.Closure):
                    outcomes = self._call(form, inputs, path, context)
                else:
                    outcomes = [(path, make(v.TypeForm.RECURSIVE, *inputs))]
            case v.Builtin.WRAPPED:
                outcomes = self.types.call_wrapped(parts[0], parts[1], arguments[0], path, context)
            case v.Builtin.GENERATED:
                outcomes = self.types.call_generated(parts[0], arguments[0], path, context)
            case v.Builtin.LIST | v.Builtin.SINGLETYPE:
                former = v.TypeForm.LIST if form is v.Builtin.LIST else v.TypeForm.SINGLETON
                types = self.types.only_types([(path, arguments[0])])
                outcomes = [(after, make(former, type_)) for after, type_ in types]
            case v.Builtin.TO_LIST if arguments[0] is v.STRING:
                outcomes = self.types.generate(_CHARACTERS, path, context)
            case v.Builtin.TO_LIST:
                return self._output.fail(path)
            case v.Builtin.OF_LIST:
                self.types.check(_CHARACTERS, arguments[0], path, context)
                outcomes = [(path, v.STRING)]
            case _:
                raise AssertionError("a function of an unknown form")
        if taken == len(arguments):
            return outcomes
        return [
            outcome
            for after, result in outcomes
            for outcome in self.apply(result, arguments[taken:], after, context.at("rest"))
        ]

    def _call(self, code: v.Closure, inputs: list[Value], path: Path, context: Context) -> Outcomes:
        """`inputs` are what the closure captured, and then its arguments."""

        def body(values: list[Value], start: Path, inside: Context) -> Outcomes:
            captured, arguments = values[: len(code.names)], values[len(code.names) :]
            env = _environment(code, captured)
            env.update(zip(code.parameters, arguments, strict=True))
            return self._evaluate(code.body, env, start, inside)

        if code in self._precision.recursive:
            return self.summaries.call(code, body, inputs, path, context)
        self._precision.note_call(code, context.inlined)
        outcomes = body(inputs, path, context._replace(inlined=(*context.inlined, code)))
        return self.summaries.join(outcomes, inputs, path, context)


def member(let: Let, binding: Binding, names: tuple[str, ...]) -> v.Closure:
    """The code of one function of a `let rec`, with no wrapper."""
    assert isinstance(binding.value, Lambda)
    return v.Closure(tuple(binding.value.parameters), binding.value.body, names, let)


def group(let: Let, names: tuple[str, ...], captured: Sequence[Value]) -> Environment:
    """The functions of a `let rec`, as its names stand for them."""
    functions = {}
    for binding in let.bindings:
        closure = member(let, binding, names)
        form = closure if binding.annotation is None else v.Annotated(closure, binding.annotation)
        functions[binding.name] = make(form, *captured)
    return functions


def _environment(code: v.Closure, captured: Sequence[Value]) -> dict[str, Value]:
    env = dict(zip(code.names, captured, strict=True))
    if code.group is not None:
        env.update(group(code.group, code.names, captured))
    return env
