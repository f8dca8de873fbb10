"""The embedding of a typed program in the untyped core.

Each node of the source becomes a bounded number of core nodes, most of them a call to the
prelude, and these keep its span. Evaluation order is the source's.
"""

from __future__ import annotations

from bluejay.paper.prelude import NOWHERE, definitions_for
from bluejay.runtime.intrinsics import INTRINSICS
from bluejay.syntax import tree
from bluejay.syntax.dialects import CURRENT, RESERVED_WORDS
from bluejay.syntax.limits import MAX_DEPTH, recursion_room
from bluejay.syntax.tree import Expr, Span

_OPERATORS = {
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
    "::": "$cons",
    "and": "$and",
    "or": "$or",
    "xor": "$xor",
    "&": "$intersection",
}
_FRAMES_PER_LEVEL = 5
_BOOLEAN_OPERATORS = {"==", "<>", "<", "<=", ">", ">=", "and", "or", "xor", "&&", "||", "not"}


def translate_program(program: tree.Program, wrap: bool) -> tree.Program:
    """A core program that can reach an error exactly when `program` can."""
    translator = _Translator()
    with recursion_room(MAX_DEPTH * _FRAMES_PER_LEVEL):
        body = translator.statements(program.statements)
        if program.result is not None:
            body.append(_let("$result", translator.expression(program.result)))
    body[:0] = [
        _let(name, _call(span, "$new_type", _unit(span)))
        for name, span in translator.type_variables.items()
    ]
    return tree.Program(program.span, CURRENT, definitions_for(body, wrap) + body, None)


class _Translator:
    def __init__(self) -> None:
        self.type_variables: dict[str, Span] = {}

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
            bindings.append(_binding(_core_name(binding.name), value, binding.name_span))
        return [tree.Let(let.span, let.recursive, bindings)]

    def _annotated_group(self, let: tree.Let) -> list[tree.Let]:
        """Each annotated name is bound to its wrapper, which bodies and types both see.

        A type may call a function of the group, so it is evaluated when first needed.
        """
        caches, members, checks = [], [], []
        names = [_core_name(binding.name) for binding in let.bindings]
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
            case tree.Literal():
                return node
            case tree.Name():
                return tree.Name(span, _core_name(node.name))
            case tree.Keyword():
                return self._keyword(node)
            case tree.Lambda():
                return tree.Lambda(span, _core_names(node.parameters), translate(node.body))
            case tree.Apply():
                arguments = [translate(argument) for argument in node.arguments]
                return tree.Apply(span, translate(node.function), arguments)
            case tree.Unary():
                return self._unary(node)
            case tree.Binary(operator="&&" | "||"):
                left, right = self._condition(node.left), self._condition(node.right)
                return tree.Binary(span, node.operator, left, right)
            case tree.Binary():
                operands = translate(node.left), translate(node.right)
                return _call(span, _OPERATORS[node.operator], *operands)
            case tree.If():
                condition = self._condition(node.condition)
                return tree.If(span, condition, translate(node.then), translate(node.otherwise))
            case tree.Match():
                return self._match(node)
            case tree.ListOf():
                return tree.ListOf(span, [translate(item) for item in node.items])
            case tree.Labelled():
                return self._labelled(node)
            case tree.Project():
                return tree.Project(span, translate(node.subject), _core_name(node.field))
            case tree.Construct():
                return tree.Construct(span, _core_name(node.tag), translate(node.payload))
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
        raise TypeError(f"no translation for {type(node).__name__}")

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
        return tree.Name(span, f"${word}")

    def _unary(self, node: tree.Unary) -> Expr:
        if node.operator == "not":
            return tree.Unary(node.span, "not", self._condition(node.operand))
        operand = self.expression(node.operand)
        if node.operator == "-":
            return tree.Unary(node.span, "-", _call(node.operand.span, "$integer", operand))
        return _call(node.span, f"${node.operator}", operand)

    def _condition(self, node: Expr) -> Expr:
        translated = self.expression(node)
        if isinstance(node, tree.Binary | tree.Unary) and node.operator in _BOOLEAN_OPERATORS:
            return translated
        return _call(node.span, "$boolean", translated)

    def _match(self, node: tree.Match) -> Expr:
        arms = [
            (
                tree.Pattern(p.span, p.kind, _core_names(p.names), _core_names(p.labels)),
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
        parts = [(_core_name(label), self.expression(part)) for label, part in node.parts]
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
        parameter = _core_name(node.parameter or "_")
        codomain = tree.Lambda(node.codomain.span, [parameter], self.expression(node.codomain))
        former = f"${dependent}{deterministic}arrow"
        return _call(node.span, former, self.expression(node.domain), codomain)

    def _mu(self, node: tree.Mu) -> Expr:
        """With parameters, the name is a recursive function. Without, it is a call of one."""
        span, name = node.span, _core_name(node.name)
        body = self.expression(node.body)
        whole: Expr = tree.Name(span, name)
        if not node.parameters:
            whole = _call(span, "$self", _unit(span))
            body, name = tree.Block(span, [_let(name, whole)], body), "$self"
        parameters = _core_names(node.parameters) or ["_"]
        function = tree.Lambda(span, parameters, _call(span, "$mu", _thunk(body)))
        return tree.Block(span, [tree.Let(span, True, [_binding(name, function)])], whole)


def _core_name(name: str) -> str:
    """Renames `$` names, and the 2024 dialect's names that the current one cannot spell."""
    reserved = name in RESERVED_WORDS[CURRENT] or name.startswith(("$", "'"))
    return f"$_{name}" if reserved and name != "_" and name not in INTRINSICS else name


def _core_names(names: list[str]) -> list[str]:
    return [_core_name(name) for name in names]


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
