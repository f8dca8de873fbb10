"""Python source for expressions that do not branch: operators, data and types."""

from __future__ import annotations

from collections.abc import Callable
from types import MethodType
from typing import assert_never

from bluejay.analysis.scoping import is_static
from bluejay.runtime.compile.emitter import Emitter, packed
from bluejay.runtime.values import text_of
from bluejay.syntax import tree
from bluejay.syntax.tree import Expr

_SMALL = 1 << 60
"""Larger operands take the slow path, which charges for their size."""
_LONGEST_CHAIN = 16
_PYTHON_OPERATORS = {
    **{op: op for op in ("+", "-", "*", "%", "<", "<=", ">", ">=", "==")},
    "=": "==",
    "<>": "!=",
    "/": "//",
    "and": "&",
    "or": "|",
    "xor": "^",
}
_Construction = (
    tree.Apply | tree.Arrow | tree.Construct | tree.Labelled | tree.ListOf | tree.Mu | tree.Project
    | tree.Refine | tree.TupleOf | tree.Update
)  # fmt: skip


class ExpressionWriter(Emitter):
    def value(self, node: Expr) -> str:
        """Emits what computes an expression, and returns the atom that holds it."""
        match node:
            case tree.Name():
                return self.variable(node)
            case tree.Literal():
                return self.literal(node.value)
            case tree.StringLiteral():
                return self.constant(text_of(node.value))
            case tree.Binary():
                return self.binary(node, self.value(node.left), self.value(node.right))
            case tree.Unary():
                return self.unary(node, self.value(node.operand))
            case tree.Keyword():
                return self.keyword(node)
            case tree.Lambda():
                parameters, body = list(node.parameters), node.body
                while isinstance(body, tree.Lambda) and len(parameters) < _LONGEST_CHAIN:
                    parameters, body = parameters + body.parameters, body.body
                return self.assign(self.closure(parameters, body), "Function")
            case tree.ListOf(items=[]):
                return "NIL"
            case tree.Block() | tree.Struct() | tree.If() | tree.Match():
                raise TypeError("control flow is written by `FunctionWriter`")
            case _:
                return self.assign(self.construction(node))

    def is_small(self, atom: str) -> bool:
        value = self.constants.get(atom)
        return type(value) is int and abs(value) < _SMALL

    def is_atomic(self, node: Expr) -> bool:
        if isinstance(node, tree.Name):
            return node.name in self.scope
        if isinstance(node, tree.Keyword):
            return is_static(node)
        return isinstance(node, tree.Literal | tree.StringLiteral | tree.Lambda)

    def variable(self, node: tree.Name) -> str:
        atom = self.scope.get(node.name)
        if atom is not None:
            return self.assign(f"{atom}.value", "Function") if atom in self.cells else atom
        intrinsic = self.compiler.intrinsic(node.name)
        if intrinsic is not None:
            return self.constant(intrinsic)
        return self.assign(f"unbound({self.constant(node)})")

    def literal(self, value: int | None) -> str:
        if type(value) is not int:
            return repr(value)
        atom = self.constant(value)
        self.known[atom] = "int"
        return atom

    def keyword(self, node: tree.Keyword) -> str:
        if is_static(node):
            return self.constant(self.compiler.keyword(node.word))
        where = self.constant(node)
        if node.word == "input":
            return self.assign(f"m.input({where})")
        if node.word == "abstract":
            self.emit(f"m.allow_draw({where})")
            return self.assign("AbstractType(None)")
        return self.assign(f"halt({where}, {node.word!r})")

    def unary(self, node: tree.Unary, operand: str) -> str:
        slow = f"unary({self.constant(node)}, {operand})"
        match node.operator:
            case "assert" | "assume":
                self.emit(f"if {operand} is not True: {slow}")
                return "None"
            case "-" | "not":
                kind = "int" if node.operator == "-" else "bool"
                fast = f"{node.operator} {operand}"
                return self.guarded(fast, self.guards(kind, operand), slow, kind)
            case _:
                assert_never(node.operator)

    def binary(self, node: tree.Binary, left: str, right: str) -> str:
        op = node.operator
        operands = f"({self.constant(node)}, {left}, {right})"
        match op:
            case "+" | "-" | "*" | "/" | "%":
                return self.on_integers(op, left, right, f"arithmetic{operands}", "int")
            case "<" | "<=" | ">" | ">=":
                return self.on_integers(op, left, right, f"arithmetic{operands}", "bool")
            case "==" | "<>":
                return self.on_integers(op, left, right, f"equality{operands}", "bool")
            case "=":
                from bluejay.runtime.comparison import are_equal_data

                slow = self.on_machine(are_equal_data) + operands
                return self.on_integers(op, left, right, slow, "bool")
            case "^":
                from bluejay.runtime.text import concatenate

                return self.assign(self.on_machine(concatenate) + operands)
            case "&":
                from bluejay.runtime.types.intersections import intersection

                return self.assign(self.constant(intersection) + operands)
            case "::":
                is_list = [f"type({right}) is Cons"] if right != "NIL" else []
                return self.guarded(f"Cons({left}, {right})", is_list, f"prepend{operands}", None)
            case "and" | "or" | "xor":
                fast = f"{left} {_PYTHON_OPERATORS[op]} {right}"
                guards = self.guards("bool", left, right)
                return self.guarded(fast, guards, f"logic{operands}", "bool")
            case "&&" | "||":
                raise TypeError("control flow is written by `FunctionWriter`")
            case _:
                assert_never(op)

    def on_integers(self, op: str, left: str, right: str, slow: str, kind: str) -> str:
        """An operator that Python has too, for when both sides are plain integers."""
        guards = self.guards("int", left, right)
        concrete = not guards
        if op == "*":
            sides = [side for side in (left, right) if not self.is_small(side)]
            guards += [f"-{_SMALL} < {side} < {_SMALL}" for side in sides]
        elif op in ("/", "%"):
            guards += [f"0 <= {left} < {_SMALL}", f"{right} > 0"]
        atom = self.guarded(f"{left} {_PYTHON_OPERATORS[op]} {right}", guards, slow, kind)
        if concrete:
            self.known[atom] = kind
        return atom

    def on_machine(self, helper: Callable[..., object]) -> str:
        return self.constant(MethodType(helper, self.compiler.machine))

    def guarded(self, fast: str, guards: list[str], slow: str, kind: str | None) -> str:
        if not guards:
            return self.assign(fast, kind)
        return self.assign(
            slow if self.is_brief else f"{fast} if {' and '.join(guards)} else {slow}"
        )

    def construction(self, node: _Construction) -> str:
        match node:
            case tree.Project():
                subject, field = self.value(node.subject), repr(node.field)
                found = f"type({subject}) in FIELDED and {field} in {subject}.fields"
                slow = f"project({self.constant(node)}, {subject})"
                fast = f"{subject}.fields[{field}] if {found} else {slow}"
                return slow if self.is_brief else fast
            case tree.Construct():
                return f"Variant({node.tag!r}, {self.value(node.payload)})"
            case tree.ListOf() | tree.TupleOf():
                maker = "list_of" if isinstance(node, tree.ListOf) else "Tuple"
                return f"{maker}({packed([self.value(item) for item in node.items])})"
            case tree.Labelled():
                return self.labelled(node)
            case tree.Update():
                subject = self.value(node.subject)
                return f"updated({self.constant(node)}, {subject}, {self.fields(node.parts)})"
            case tree.Arrow():
                return self.arrow(node)
            case tree.Mu():
                return f"recursive_type({self.closure([node.name, *node.parameters], node.body)})"
            case tree.Refine():
                base, predicate = self.value(node.base), self.value(node.predicate)
                return f"Refinement({self.constant(node)}, {base}, {predicate})"
            case tree.Apply():
                # Only a type former comes here. Its errors are placed at its argument.
                former, argument = self.value(node.function), node.arguments[0]
                given = packed([self.value(argument)])
                return f"{former}.code({former}, {self.constant(argument)}, {given})"
            case _:
                assert_never(node)

    def fields(self, parts: list[tuple[str, Expr]]) -> str:
        return f"{{{', '.join([f'{label!r}: {self.value(part)}' for label, part in parts])}}}"

    def labelled(self, node: tree.Labelled) -> str:
        if node.kind == "sig":
            members, earlier = [], set()
            for label, part in node.parts:
                needed = [name for name in self.compiler.scopes.free(part) if name in earlier]
                members.append(self.closure(needed, part))
                earlier.add(label)
            return f"Signature({self.constant(node)}, {packed(members)})"
        if node.kind == "record":
            return f"Record({self.fields(node.parts)})"
        former = {"record type": "RecordType", "variant type": "VariantType"}[node.kind]
        parts = packed([self.value(part) for _, part in node.parts])
        return f"{former}({self.constant(node)}, {parts})"

    def arrow(self, node: tree.Arrow) -> str:
        domain = self.value(node.domain)
        free = self.compiler.scopes.free(node.codomain)
        parameters = [node.parameter] if node.parameter and node.parameter in free else []
        if not parameters and is_static(node.codomain) and all(name in self.scope for name in free):
            codomain = f"{self.value(node.codomain)}, None"
        else:
            codomain = f"None, {self.closure(parameters, node.codomain)}"
        chain, rest = 1, node.codomain
        while isinstance(rest, tree.Arrow) and is_static(rest.domain) and chain < _LONGEST_CHAIN:
            chain, rest = chain + 1, rest.codomain
        return f"Arrow({self.constant(node)}, {domain}, {codomain}, {chain})"
