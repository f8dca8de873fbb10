"""The partial evaluator: data become drafts, and all else is known before the run."""

from __future__ import annotations

from typing import assert_never

from bluejay.analysis.scoping import Scopes
from bluejay.proof.verifier.logic.terms import Operator
from bluejay.proof.verifier.translate import calls, matching, primitives
from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate import values as v
from bluejay.proof.verifier.translate.context import Context
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import FALSE, TRUE, Draft, Duty, Place
from bluejay.proof.verifier.translate.shapes import BOOL, INT, UNIT, Kind, Shape
from bluejay.proof.verifier.translate.statements import Statements
from bluejay.proof.verifier.translate.types import generate, tagged
from bluejay.proof.verifier.translate.values import Environment, Value, as_data, as_type
from bluejay.syntax import tree

_NOTHING = Draft(d.Make(d.WHOLE), (), UNIT)
_DEEPEST = 1500
"""Some of the evaluator's recursion uses the C stack."""
_ATOMS = ("int", "bool", "unit", "string", "char", "top", "bottom", "type")


class Evaluator(Context):
    def __init__(self, scopes: Scopes, minds_characters: bool) -> None:
        super().__init__(minds_characters)
        self.statements = Statements(self, scopes)
        self._scopes = scopes
        self._nesting = 0
        self._type_variables: dict[str, Value] = {}

    def apply(self, function: Value, argument: Value) -> Value:
        return calls.apply(self, function, argument)

    def evaluate(self, node: tree.Expr, environment: Environment) -> Value:
        self._nesting += 1
        try:
            self.spend()
            if self._nesting > _DEEPEST:
                raise Declined(Limit.TOO_LARGE)
            return self._evaluate(node, environment)
        except Declined as declined:
            declined.where = declined.where or node
            raise
        finally:
            self._nesting -= 1

    def _evaluate(self, node: tree.Expr, environment: Environment) -> Value:
        def inner(part: tree.Expr) -> Value:
            return self.evaluate(part, environment)

        match node:
            case tree.Name():
                if node.name not in environment:
                    raise Declined(Limit.UNBOUND)
                return self._used(environment[node.name])
            case tree.Literal():
                return _NOTHING if node.value is None else d.literal(node.value)
            case tree.Apply():
                function = inner(node.function)
                for written in node.arguments:
                    argument = inner(written)
                    self.where = node
                    function = self.apply(function, argument)
                return function
            case tree.Binary():
                left = inner(node.left)
                if node.operator not in ("&&", "||"):
                    return primitives.binary(self, node, left, inner(node.right))
                if isinstance(left, v.Type):
                    raise Declined(Limit.UNION)
                sides = [lambda: self.data(inner(node.right), BOOL), lambda: FALSE]
                if node.operator == "||":
                    sides = [lambda: TRUE, sides[0]]
                return self.branch(self.data(left, BOOL), *sides)
            case tree.If():
                condition = self.data(inner(node.condition), BOOL)
                return self.branch(
                    condition, lambda: inner(node.then), lambda: inner(node.otherwise)
                )
            case tree.Match():
                subject = inner(node.subject)
                return self.each(subject, lambda one: matching.match(self, node, one, environment))
            case tree.Project():
                return self.each(inner(node.subject), lambda one: self._field(one, node.field))
            case tree.Lambda():
                names, captured = self._captured(node, environment)
                return v.Closure(v.Code(node, names), *captured)
            case tree.Keyword():
                return self._keyword(node)
            case tree.Unary():
                return self._unary(node, inner(node.operand))
            case tree.Block() | tree.Struct():
                return self._sequence(node, environment)
            case tree.Construct():
                return tagged(self, node.tag, inner(node.payload))
            case tree.ListOf():
                return primitives.list_of(self, [inner(item) for item in node.items])
            case tree.StringLiteral():
                return primitives.string_of(self, node.value)
            case tree.TupleOf():
                items = zip(v.positions(len(node.items)), map(inner, node.items), strict=True)
                return self.bundle(Kind.TUPLE, dict(items))
            case tree.Update():
                subject = inner(node.subject)
                return self._updated(subject, {label: inner(part) for label, part in node.parts})
            case tree.Labelled():
                return self._labelled(node, environment)
            case tree.Arrow():
                names, captured = self._captured(node.codomain, environment, node.parameter)
                return v.Arrow(v.Code(node, names), as_type(inner(node.domain)), *captured)
            case tree.Refine():
                return v.Refined(node, as_type(inner(node.base)), inner(node.predicate))
            case tree.Mu():
                names, captured = self._captured(node, environment)
                family = v.Family(v.Code(node, names), *captured)
                return family if node.parameters else v.Mu(None, family)
            case _:
                assert_never(node)

    def _captured(
        self, node: tree.Expr, environment: Environment, bound: str | None = None
    ) -> tuple[tuple[str, ...], list[Value]]:
        names = tuple(n for n in self._scopes.free(node) if n in environment and n != bound)
        return names, [environment[name] for name in names]

    def _used(self, value: Value) -> Value:
        """A top-level `[]` or the like is made anew, so that each use can have its own sort."""
        if not isinstance(value, Draft) or value.head is not d.Plain.SETTLED:
            return value
        data = value.args[0]
        if isinstance(data.head, d.Make):
            if data.head.tag == d.NIL:
                return primitives.list_of(self, [])
            if data.shape.root.kind is Kind.VARIANT and data.args[0] is _NOTHING:
                return tagged(self, data.head.tag, _NOTHING)
        return data

    def _keyword(self, node: tree.Keyword) -> Value:
        word, self.where = node.word, node
        if word in _ATOMS:
            return v.Atom(word)
        if word in primitives.ARITIES:
            return v.Primitive(word)
        if word == "input":
            self.note_draw()
            number = self.fresh(word, INT)
            self.frame.needs.inputs.append(d.Input(self.frame.guard, number, node))
            self.shapes.on_undo(self.frame.needs.inputs.pop)
            return number
        if word == "abstract":
            self.note_draw()
            return generate(self, v.Atom("type"), word)
        if word == "ERROR":
            self.require(FALSE, Place(Duty.ASSERTION, node))
            return d.undefined()
        if word == "mzero":
            self.assume(FALSE)
            return d.undefined()
        if word.startswith("'"):
            return self._type_variables.setdefault(word, v.Abstract(Shape(Kind.ABSTRACT)))
        raise Declined(Limit.UNBOUND)

    def _unary(self, node: tree.Unary, operand: Value) -> Value:
        if node.operator == "-":
            return d.operation(Operator.SUB, d.literal(0), self.data(operand, INT))
        condition = self.data(operand, BOOL)
        if node.operator == "not":
            return d.negation(condition)
        if node.operator == "assert":
            self.require(condition, Place(Duty.ASSERTION, node))
        else:
            self.assume(condition)
        return d.undefined() if condition is FALSE else _NOTHING

    def _sequence(self, node: tree.Block | tree.Struct, environment: Environment) -> Value:
        visible, members = dict(environment), {}
        for statement in node.statements:
            bound = self.statements.bind(statement, visible, isinstance(node, tree.Struct))
            visible.update(bound)
            members.update(bound)
        if isinstance(node, tree.Block):
            return self.evaluate(node.body, visible)
        return self.bundle(None, {n: m for n, m in members.items() if not tree.is_hidden(n)})

    def _field(self, subject: Value, label: str) -> Value:
        if isinstance(subject, Draft):
            return self.part(subject, Kind.RECORD, d.WHOLE, label)
        if not isinstance(subject, v.Bundle) or label not in subject.label.labels:
            raise Declined(Limit.RECORD_WIDTH)
        return self._used(subject.parts[subject.label.labels.index(label)])

    def _updated(self, subject: Value, changes: dict[str, Value]) -> Value:
        if isinstance(subject, v.Bundle) and subject.label.kind is Kind.RECORD:
            if not changes.keys() <= subject.fields.keys():
                raise Declined(Limit.RECORD_WIDTH)
            return self.bundle(Kind.RECORD, {**subject.fields, **changes})
        record = as_data(subject)
        for label, part in changes.items():
            old = self.part(record, Kind.RECORD, d.WHOLE, label)
            record = Draft(d.Replace(label), (record, self.data(part, old.shape)), record.shape)
        return record

    def _labelled(self, node: tree.Labelled, environment: Environment) -> Value:
        if node.kind == "sig":
            names, captured = self._captured(node, environment)
            return v.Signature(v.Code(node, names), *captured)
        parts = {label: self.evaluate(part, environment) for label, part in node.parts}
        if node.kind == "record":
            return self.bundle(Kind.RECORD, parts)
        types = map(as_type, parts.values())
        if node.kind == "record type":
            return v.Product(v.Fields(Kind.RECORD, tuple(parts)), *types)
        return v.Sum(tuple(parts), *types)
