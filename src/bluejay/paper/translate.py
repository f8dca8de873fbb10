"""The embedding of a typed program in the untyped core.

Each node of the source becomes a bounded number of core nodes, most of them a call to the
prelude, and these keep its span. Evaluation order is the source's.
"""

from __future__ import annotations

from typing import assert_never

from bluejay.loader.sources import in_library
from bluejay.paper.prelude import NOWHERE, with_prelude
from bluejay.runtime.intrinsics import INTRINSICS
from bluejay.syntax import tree
from bluejay.syntax.dialects import CURRENT, RESERVED_WORDS
from bluejay.syntax.limits import MAX_DEPTH, recursion_room
from bluejay.syntax.tree import Expr, Span

_OPERATORS: dict[tree.BinaryOperator, str] = {
    "+": "$add",
    "-": "$subtract",
    "*": "$multiply",
    "/": "$divide",
    "%": "$remainder",
    "==": "$equals",
    "<>": "$differs",
    "<": "$less",
    "<=": "$at_most",
    ">": "$greater",
    ">=": "$at_least",
    "=": "$same_data",
    "^": "$join",
    "::": "$cons",
    "and": "$and",
    "or": "$or",
    "xor": "$xor",
    "&": "$intersection",
}
_FRAMES_PER_LEVEL = 5
_BOOLEAN_OPERATORS = {"==", "<>", "<", "<=", ">", ">=", "=", "and", "or", "xor", "&&", "not"}
_INTEGER_OPERATORS = {"+", "-", "/", "%"}


def translate_program(program: tree.Program, wrap: bool) -> tree.Program:
    """A core program that can reach an error exactly when `program` can."""
    translator = _Translator()
    with recursion_room(MAX_DEPTH * _FRAMES_PER_LEVEL):
        body = translator.statements([let for let in program.statements if not _is_law(let)])
        if program.result is not None:
            body.append(_let("$result", translator.expression(program.result)))
    body[:0] = [
        _let(name, _call(span, "$new_type", _unit(span)))
        for name, span in translator.type_variables.items()
    ]
    return with_prelude(program.span, body, wrap)


def _is_law(statement: tree.Let) -> bool:
    return in_library(statement.span[0]) and statement.bindings[0].annotation is not None


class _Translator:
    def __init__(self) -> None:
        self.type_variables: dict[str, Span] = {}
        self._hidden: dict[str, str] = {}
        self._functions = 0
        """How many of the program's functions are around the code in hand."""

    def _name(self, name: str) -> str:
        """Renames `$` names, and those that the current dialect cannot spell."""
        if tree.is_hidden(name):
            return self._hidden.setdefault(name, f"$part{len(self._hidden) + 1}")
        if "." in name:
            return "$" + name.replace(".", "$").replace("*", "")
        reserved = name in RESERVED_WORDS[CURRENT] or name.startswith(("$", "'"))
        return f"$_{name}" if reserved and name != "_" and name not in INTRINSICS else name

    def _names(self, names: list[str]) -> list[str]:
        return [self._name(name) for name in names]

    def _statement(self, let: tree.Let) -> list[tree.Let]:
        if let.recursive and any(binding.annotation for binding in let.bindings):
            return self._annotated_group(let)
        bindings = []
        for binding in let.bindings:
            value = self.expression(binding.value)
            if binding.annotation is not None:
                value = _call(
                    binding.name_span, "$declare", value, self.expression(binding.annotation)
                )
            bindings.append(_binding(self._name(binding.name), value, binding.name_span))
        return [tree.Let(let.span, let.recursive, bindings)]

    def _annotated_group(self, let: tree.Let) -> list[tree.Let]:
        """Each annotated name is bound to its wrapper, which bodies and types both see.

        A type may call a function of the group, so it is evaluated when first needed.
        """
        caches, members, checks = [], [], []
        names = [self._name(binding.name) for binding in let.bindings]
        for name, binding in zip(names, let.bindings, strict=True):
            span = binding.name_span
            value = self.expression(binding.value)
            if binding.annotation is not None:
                cache, get_type, raw = f"$cache_{name}", f"$type_{name}", f"$raw_{name}"
                annotation = _call(span, cache, _thunk(self.expression(binding.annotation)))
                caches.append(_let(cache, _call(span, "$once", _unit(span))))
                members += [_binding(get_type, _thunk(annotation)), _binding(raw, value)]
                declared = _call(span, get_type, _unit(span))
                checks.append(_let("_", _call(span, "$require", declared, tree.Name(span, raw))))
                # The wrapper's frame must not pass for the place of a caller's mistake.
                passed = [tree.Name(span, each) for each in (get_type, raw, "$x")]
                value = tree.Lambda(span, ["$x"], _call(NOWHERE, "$forward", *passed))
            members.append(_binding(name, value, span))
        span = let.span
        statements = [*caches, tree.Let(span, True, members), *checks]
        if len(names) == 1:
            return [_let(names[0], tree.Block(span, statements, tree.Name(span, names[0])))]
        exported = [name for name in dict.fromkeys(names) if name != "_"]
        record = tree.Labelled(span, "record", [(name, tree.Name(span, name)) for name in exported])
        return [_let("$group", tree.Block(span, statements, record))] + [
            _let(name, tree.Project(span, tree.Name(span, "$group"), name)) for name in exported
        ]

    def statements(self, lets: list[tree.Let]) -> list[tree.Let]:
        return [translated for let in lets for translated in self._statement(let)]

    def expression(self, node: Expr) -> Expr:
        span, translate = node.span, self.expression
        match node:
            case tree.Literal() | tree.StringLiteral():
                return node
            case tree.Name():
                return tree.Name(span, self._name(node.name))
            case tree.Keyword():
                return self._keyword(node)
            case tree.Lambda():
                self._functions += 1
                body = translate(node.body)
                self._functions -= 1
                return tree.Lambda(span, self._names(node.parameters), body)
            case tree.Apply():
                arguments = [translate(argument) for argument in node.arguments]
                return tree.Apply(span, translate(node.function), arguments)
            case tree.Unary():
                return self._unary(node)
            case tree.Binary():
                return self._binary(node)
            case tree.If():
                condition = self._condition(node.condition)
                return tree.If(span, condition, translate(node.then), translate(node.otherwise))
            case tree.Match():
                return self._match(node)
            case tree.ListOf():
                return tree.ListOf(span, [translate(item) for item in node.items])
            case tree.TupleOf():
                return tree.TupleOf(span, [translate(item) for item in node.items])
            case tree.Update():
                parts = [(self._name(label), translate(part)) for label, part in node.parts]
                return tree.Update(span, translate(node.subject), parts)
            case tree.Labelled():
                return self._labelled(node)
            case tree.Project():
                return tree.Project(span, translate(node.subject), self._name(node.field))
            case tree.Construct():
                return tree.Construct(span, self._name(node.tag), translate(node.payload))
            case tree.Arrow():
                return self._arrow(node)
            case tree.Refine():
                return _call(span, "$refine", translate(node.base), translate(node.predicate))
            case tree.Mu():
                return self._mu(node)
            case tree.Block():
                return tree.Block(span, self.statements(node.statements), translate(node.body))
            case tree.Struct():
                return tree.Struct(span, self.statements(node.statements))
        assert_never(node)

    def _binary(self, node: tree.Binary) -> Expr:
        """`||` and `*` may be on types, unless an operand shows that they are not."""
        span, operator, sides = node.span, node.operator, (node.left, node.right)
        if operator == "&&" or (operator == "||" and any(map(_is_boolean, sides))):
            left, right = self._condition(node.left), self._condition(node.right)
            return tree.Binary(span, operator, left, right)
        left, right = self.expression(node.left), self.expression(node.right)
        if operator == "||":
            return _call(span, "$either", left, _thunk(right))
        if operator == "*" and not any(map(_is_integer, sides)):
            return _call(span, "$times_again" if node.chained else "$times", left, right)
        return _call(span, _OPERATORS[operator], left, right)

    def _keyword(self, node: tree.Keyword) -> Expr:
        span, word = node.span, node.word
        if word.startswith("'"):
            name = f"$variable_{word[1:]}"
            self.type_variables.setdefault(name, span)
            return tree.Name(span, name)
        if word == "ERROR":
            return _error(span, "Reached")
        if word == "abstract":
            return _call(span, "$gen", tree.Name(span, "$type"))
        if word in ("input", "mzero"):
            return _call(span, f"${word}", _unit(span))
        if word in tree.PRIMITIVES:
            return tree.Name(span, "$order") if word == "%compare" else node
        value = tree.Name(span, f"${word}")
        return _call(span, "$keyword", value) if self._functions else value

    def _unary(self, node: tree.Unary) -> Expr:
        if node.operator == "not":
            return tree.Unary(node.span, "not", self._condition(node.operand))
        operand = self.expression(node.operand)
        if node.operator == "-":
            return tree.Unary(node.span, "-", _call(node.operand.span, "$integer", operand))
        return _call(node.span, f"${node.operator}", operand)

    def _condition(self, node: Expr) -> Expr:
        translated = self.expression(node)
        return translated if _is_boolean(node) else _call(node.span, "$boolean", translated)

    def _match(self, node: tree.Match) -> Expr:
        arms = [
            (
                tree.Pattern(p.span, p.kind, self._names(p.names), self._names(p.labels)),
                self.expression(body),
            )
            for p, body in node.arms
        ]
        span = node.subject.span
        if all(pattern.kind != "any" for pattern, _ in arms):
            arms.append((tree.Pattern(span, "any", ["_"], []), _error(span, "NoMatch")))
        return tree.Match(node.span, _call(span, "$visible", self.expression(node.subject)), arms)

    def _labelled(self, node: tree.Labelled) -> Expr:
        span = node.span
        parts = [(self._name(label), self.expression(part)) for label, part in node.parts]
        if node.kind == "sig":
            fields = [
                _let(label, _call(part.span, "$val", _label(part.span, label), part))
                for label, part in parts
            ]
            labels = tree.ListOf(span, [_label(span, label) for label, _ in parts])
            return _call(
                span, "$sig", labels, tree.Lambda(span, ["$val"], tree.Struct(span, fields))
            )
        record = tree.Labelled(span, "record", parts)
        if node.kind == "record":
            return record
        return _call(span, "$record" if node.kind == "record type" else "$variant", record)

    def _arrow(self, node: tree.Arrow) -> Expr:
        dependent = "dependent_" if node.parameter is not None else ""
        deterministic = "deterministic_" if node.deterministic else ""
        parameter = self._name(node.parameter or "_")
        codomain = tree.Lambda(node.codomain.span, [parameter], self.expression(node.codomain))
        former = f"${dependent}{deterministic}arrow"
        return _call(node.span, former, self.expression(node.domain), codomain)

    def _mu(self, node: tree.Mu) -> Expr:
        """With parameters, the name is a recursive function. Without, it is a call of one."""
        span, name = node.span, self._name(node.name)
        body = self.expression(node.body)
        whole: Expr = tree.Name(span, name)
        if not node.parameters:
            whole = _call(span, "$self", _unit(span))
            body, name = tree.Block(span, [_let(name, whole)], body), "$self"
        parameters = self._names(node.parameters) or ["_"]
        function = tree.Lambda(span, parameters, _call(span, "$mu", _thunk(body)))
        return tree.Block(span, [tree.Let(span, True, [_binding(name, function)])], whole)


def _is_boolean(node: Expr) -> bool:
    return isinstance(node, tree.Binary | tree.Unary) and node.operator in _BOOLEAN_OPERATORS


def _is_integer(node: Expr) -> bool:
    if isinstance(node, tree.Binary | tree.Unary):
        return node.operator in _INTEGER_OPERATORS
    return isinstance(node, tree.Literal)


def _call(span: Span, function: str, *arguments: Expr) -> Expr:
    return tree.Apply(span, tree.Name(span, function), list(arguments))


def _unit(span: Span) -> Expr:
    return tree.Literal(span, None)


def _thunk(body: Expr) -> Expr:
    return tree.Lambda(body.span, ["_"], body)


def _label(span: Span, label: str) -> Expr:
    return tree.Construct(span, label, _unit(span))


def _error(span: Span, reason: str) -> Expr:
    return _call(span, "$error", _label(span, reason))


def _binding(name: str, value: Expr, name_span: Span | None = None) -> tree.Binding:
    return tree.Binding(value.span, name, name_span or value.span, None, value)


def _let(name: str, value: Expr) -> tree.Let:
    return tree.Let(value.span, False, [_binding(name, value)])
