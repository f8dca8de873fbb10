"""Runs code on symbolic values. Every way to an error becomes a clause."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias, assert_never

from bluejay.analysis.scoping import Scopes, is_quiet, is_static
from bluejay.proof.verifier.horn.encoding import operators
from bluejay.proof.verifier.horn.encoding import values as v
from bluejay.proof.verifier.horn.encoding.calls import Calls, Environment, group, member
from bluejay.proof.verifier.horn.encoding.channels import Tables
from bluejay.proof.verifier.horn.encoding.paths import (
    Context,
    Declined,
    Forbidden,
    Obstacle,
    Outcomes,
    Output,
    Path,
    branch,
    in_turn,
)
from bluejay.proof.verifier.horn.encoding.precision import Precision
from bluejay.proof.verifier.horn.encoding.values import Compound, Kind, Value, kind_of, make
from bluejay.proof.verifier.logic.terms import boolean, integer
from bluejay.syntax import tree
from bluejay.syntax.tree import Binding, Expr, Let

States: TypeAlias = list[tuple[Path, Environment]]

_CONSTANTS = {
    "int": make(v.TypeForm.INT),
    "bool": make(v.TypeForm.BOOL),
    "unit": make(v.TypeForm.UNIT),
    "string": make(v.TypeForm.STRING),
    "char": make(v.TypeForm.CHAR),
    "top": make(v.TypeForm.TOP),
    "bottom": make(v.TypeForm.BOTTOM),
    "type": make(v.TypeForm.TYPE),
    "list": make(v.Builtin.LIST),
    "singletype": make(v.Builtin.SINGLETYPE),
    "%to_list": make(v.Builtin.TO_LIST),
    "%of_list": make(v.Builtin.OF_LIST),
}


class Evaluator:
    """For one pass over a program."""

    def __init__(
        self, scopes: Scopes, wraps: bool, tables: Tables, precision: Precision, output: Output
    ) -> None:
        self._scopes = scopes
        self._output = output
        self._calls = Calls(self._evaluate, wraps, tables, precision, output)
        self._summaries = self._calls.summaries
        self._types = self._calls.types

    def execute(
        self, statement: Let, checked: Sequence[Binding], states: States, context: Context
    ) -> States:
        """Runs a statement, and checks some of its bindings against their annotations."""
        run = self._let_rec if statement.recursive else self._let
        return [
            state for path, env in states for state in run(statement, checked, env, path, context)
        ]

    def _let(
        self, let: Let, checked: Sequence[Binding], env: Environment, path: Path, context: Context
    ) -> States:
        (binding,) = let.bindings
        outcomes = self._evaluate(binding.value, env, path, context)
        if len(outcomes) > 1:
            inputs = [env[name] for name in self._scopes.free(binding.value) if name in env]
            outcomes = self._summaries.join(outcomes, inputs, path, context.at(binding))
        if binding.annotation is not None:
            here, wrapped = context.at(binding), []
            for before, value in outcomes:
                for after, type_ in self._type(binding.annotation, env, before, context):
                    if binding in checked:
                        self._types.check(type_, value, after, here.at("check"))
                    wrapped += self._calls.wrap(type_, value, after, here)
            outcomes = wrapped
        return [(after, {**env, binding.name: value}) for after, value in outcomes]

    def _let_rec(
        self, let: Let, checked: Sequence[Binding], env: Environment, path: Path, context: Context
    ) -> States:
        names = tuple(name for name in self._scopes.free(let) if name in env)
        captured = [env[name] for name in names]
        inner = {**env, **group(let, names, captured)}
        for binding in let.bindings:
            if binding.annotation is None:
                continue
            free = self._scopes.free(binding.annotation)
            if not is_static(binding.annotation) and any(b.name in free for b in let.bindings):
                raise Declined(Obstacle.CIRCULAR_TYPE, binding.annotation)
            function = make(member(let, binding, names), *captured)
            for after, type_ in self._type(binding.annotation, inner, path, context):
                if binding in checked:
                    self._types.check(type_, function, after, context.at(binding))
        return [(path, inner)]

    def _type(self, node: Expr, env: Environment, path: Path, context: Context) -> Outcomes:
        return self._types.only_types(self._evaluate(node, env, path, context))

    def _evaluate(self, node: Expr, env: Environment, path: Path, context: Context) -> Outcomes:
        self._output.spend()

        def each(nodes: Iterable[Expr]) -> list[tuple[Path, list[Value]]]:
            return in_turn(nodes, path, lambda part, _, at: self._evaluate(part, env, at, context))

        match node:
            case tree.Name():
                return [(path, env[node.name])] if node.name in env else self._output.fail(path)
            case tree.Literal(value=None):
                return [(path, v.UNIT)]
            case tree.Literal():
                assert node.value is not None
                constant = node.value
                return [(path, boolean(constant) if type(constant) is bool else integer(constant))]
            case tree.StringLiteral():
                return [(path, v.STRING)]
            case tree.Keyword():
                return self._keyword(node, path, context)
            case tree.Lambda():
                return [(path, self._closure(node.parameters, node.body, env))]
            case tree.Apply():
                return self._application(node, env, path, context)
            case tree.Unary():
                return [
                    outcome
                    for after, (operand,) in each([node.operand])
                    for outcome in operators.unary(node, operand, after, self._output)
                ]
            case tree.If() | tree.Binary(operator="&&" | "||"):
                return self._conditional(node, env, path, context)
            case tree.Binary():
                return [
                    outcome
                    for after, (left, right) in each([node.left, node.right])
                    for outcome in operators.binary(node, left, right, after, self._output)
                ]
            case tree.Match():
                return [
                    outcome
                    for before, (subject,) in each([node.subject])
                    for outcome in self._match(node, subject, env, before, context)
                ]
            case tree.Block() | tree.Struct():
                return self._block(node, env, path, context)
            case tree.ListOf():
                return [(after, _list(items)) for after, items in each(node.items)]
            case tree.TupleOf():
                labels = v.positions(len(node.items))
                return [
                    (after, v.with_fields(Kind.TUPLE, zip(labels, items, strict=True)))
                    for after, items in each(node.items)
                ]
            case tree.Construct():
                tag = v.Variant(node.tag)
                return [(after, make(tag, *payload)) for after, payload in each([node.payload])]
            case tree.Labelled():
                return self._labelled(node, env, path, context)
            case tree.Project():
                return [
                    outcome
                    for after, (subject,) in each([node.subject])
                    for outcome in operators.project(node, subject, after, self._output)
                ]
            case tree.Update():
                return [
                    outcome
                    for after, (old, *new) in each([node.subject, *dict(node.parts).values()])
                    for outcome in operators.update(node, old, new, after, self._output)
                ]
            case tree.Arrow():
                form = v.TypeForm.DETERMINISTIC_ARROW if node.deterministic else v.TypeForm.ARROW
                codomain = self._closure([node.parameter or "_"], node.codomain, env)
                domains = self._type(node.domain, env, path, context)
                return [(after, make(form, domain, codomain)) for after, domain in domains]
            case tree.Refine():
                return [
                    (after, make(v.TypeForm.REFINEMENT, base, predicate))
                    for before, base in self._type(node.base, env, path, context)
                    for after, predicate in self._evaluate(node.predicate, env, before, context)
                ]
            case tree.Mu():
                code = self._closure([node.name, *node.parameters], node.body, env)
                family = v.Family(len(node.parameters))
                return [(path, make(family if node.parameters else v.TypeForm.RECURSIVE, code))]
            case _:
                assert_never(node)

    def _keyword(self, node: tree.Keyword, path: Path, context: Context) -> Outcomes:
        match node.word:
            case word if word in _CONSTANTS:
                return [(path, _CONSTANTS[word])]
            case word if word.startswith("'"):
                return [(path, make(v.AbstractType(word)))]
            case "input" if context.forbidden is Forbidden.NOTHING:
                return self._types.generate(_CONSTANTS["int"], path, context)
            case "abstract" if context.forbidden is not Forbidden.EVERY_DRAW:
                return self._types.generate(_CONSTANTS["type"], path, context)
            case "input" | "abstract" | "ERROR":
                return self._output.fail(path)
            case "mzero":
                return []
        raise Declined(Obstacle.UNKNOWN_CONSTRUCT, node)

    def _closure(self, parameters: Sequence[str], body: Expr, env: Environment) -> Compound:
        free = self._scopes.free(body)
        names = tuple(name for name in free if name in env and name not in parameters)
        return make(v.Closure(tuple(parameters), body, names), *[env[name] for name in names])

    def _conditional(
        self, node: tree.If | tree.Binary, env: Environment, path: Path, context: Context
    ) -> Outcomes:
        def arm(part: Expr | bool, before: Path) -> Outcomes:
            if isinstance(part, bool):
                return [(before, boolean(part))]
            outcomes = self._evaluate(part, env, before, context)
            return (
                outcomes if isinstance(node, tree.If) else [*self._output.only_booleans(outcomes)]
            )

        arms: tuple[Expr | bool, Expr | bool]
        if isinstance(node, tree.If):
            test, arms = node.condition, (node.then, node.otherwise)
        else:
            test, arms = (
                node.left,
                (node.right, False) if node.operator == "&&" else (True, node.right),
            )
        conditions = self._evaluate(test, env, path, context)
        if any(kind_of(value) is Kind.TYPE for _, value in conditions):
            if isinstance(node, tree.If) or node.operator != "||":
                raise Declined(Obstacle.UNKNOWN_CONSTRUCT, node)
            return [
                (after, make(v.TypeForm.UNION, left, right))
                for before, left in self._types.only_types(conditions)
                for after, right in self._type(node.right, env, before, context)
            ]
        then, otherwise = arms
        return [
            outcome
            for after, holds in self._output.only_booleans(conditions)
            for outcome in branch(
                holds, after, lambda at: arm(then, at), lambda at: arm(otherwise, at)
            )
        ]

    def _match(
        self, node: tree.Match, subject: Value, env: Environment, path: Path, context: Context
    ) -> Outcomes:
        if kind_of(subject) is Kind.OPAQUE:
            return self._output.fail(path)
        outcomes = []
        for after, opened in self._summaries.opened(subject, path):
            for pattern, body in node.arms:
                parts = operators.bound_by(pattern, opened)
                if parts is not None:
                    inner = {**env, **dict(zip(pattern.names, parts, strict=True))}
                    outcomes += self._evaluate(body, inner, after, context)
                    break
            else:
                self._output.fail(after)
        return outcomes

    def _block(
        self, node: tree.Block | tree.Struct, env: Environment, path: Path, context: Context
    ) -> Outcomes:
        states: States = [(path, env)]
        for statement in node.statements:
            states = self.execute(statement, statement.bindings, states, context)
        if isinstance(node, tree.Block):
            return [
                outcome
                for after, inner in states
                for outcome in self._evaluate(node.body, inner, after, context)
            ]
        names = [binding.name for statement in node.statements for binding in statement.bindings]
        members = [name for name in names if name != "_" and not tree.is_hidden(name)]
        return [
            (after, v.with_fields(Kind.MODULE, [(name, inner[name]) for name in members]))
            for after, inner in states
        ]

    def _labelled(
        self, node: tree.Labelled, env: Environment, path: Path, context: Context
    ) -> Outcomes:
        labels, parts = tuple(label for label, _ in node.parts), [part for _, part in node.parts]
        run = self._evaluate if node.kind == "record" else self._type
        if node.kind == "sig":
            members = [self._closure(("_", *labels[:i]), part, env) for i, part in enumerate(parts)]
            return [(path, make(v.Signature(labels), *members))]
        evaluated = in_turn(parts, path, lambda part, _, before: run(part, env, before, context))
        match node.kind:
            case "record":
                return [
                    (after, v.with_fields(Kind.RECORD, zip(labels, fields, strict=True)))
                    for after, fields in evaluated
                ]
            case "record type":
                form = v.FieldsType(Kind.RECORD, labels)
                return [(after, make(form, *types)) for after, types in evaluated]
            case "variant type":
                return [(after, make(v.VariantType(labels), *types)) for after, types in evaluated]
            case _:
                assert_never(node.kind)

    def _application(
        self, node: tree.Apply, env: Environment, path: Path, context: Context
    ) -> Outcomes:
        """`f a b` is `(f a) b`, but a `b` that can only give a value or an error may go first."""
        batches: list[list[Expr]] = []
        for argument in node.arguments:
            if not batches or not is_quiet(argument):
                batches.append([])
            batches[-1].append(argument)
        outcomes = self._evaluate(node.function, env, path, context)
        for batch in batches:
            outcomes = [
                outcome
                for before, function in outcomes
                for after, arguments in in_turn(
                    batch, before, lambda part, _, at: self._evaluate(part, env, at, context)
                )
                for outcome in self._calls.apply(function, arguments, after, context.at(batch[0]))
            ]
        return outcomes


def _list(items: list[Value]) -> Value:
    result = v.NIL
    for item in reversed(items):
        result = make(v.Data.CONS, item, result)
    return result
