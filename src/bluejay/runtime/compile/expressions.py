"""Python source for expressions that do not branch: operators, data and types."""

from __future__ import annotations

from bluejay.analysis.scoping import is_static
from bluejay.runtime.compile.emitter import Emitter, packed
from bluejay.syntax import tree
from bluejay.syntax.tree import Expr

_SMALL = 1 << 60
"""Larger operands take the slow path, which charges for their size."""
_LONGEST_CHAIN = 16
_PYTHON_OPERATORS = {"<>": "!=", "/": "//", "and": "&", "or": "|", "xor": "^"}


class ExpressionWriter(Emitter):
    def value(self, node: Expr) -> str:
        """Emits what computes an expression, and returns the atom that holds it."""
        if isinstance(node, tree.Name):
            return self.variable(node)
        if isinstance(node, tree.Literal):
            return self.literal(node.value)
        if isinstance(node, tree.Binary):
            return self.binary(node, self.value(node.left), self.value(node.right))
        if isinstance(node, tree.Unary):
            return self.unary(node, self.value(node.operand))
        if isinstance(node, tree.Keyword):
            return self.keyword(node)
        if isinstance(node, tree.Lambda):
            parameters, body = list(node.parameters), node.body
            while isinstance(body, tree.Lambda) and len(parameters) < _LONGEST_CHAIN:
                parameters, body = parameters + body.parameters, body.body
            return self.assign(self.closure(parameters, body), "Function")
        if isinstance(node, tree.ListOf) and not node.items:
            return "NIL"
        return self.assign(self.construction(node))

    def is_small(self, atom: str) -> bool:
        value = self.constants.get(atom)
        return type(value) is int and abs(value) < _SMALL

    def is_atomic(self, node: Expr) -> bool:
        if isinstance(node, tree.Name):
            return node.name in self.scope
        if isinstance(node, tree.Keyword):
            return is_static(node)
        return isinstance(node, tree.Literal | tree.Lambda)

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
        if node.operator in ("assert", "assume"):
            self.emit(f"if {operand} is not True: {slow}")
            return "None"
        kind = "int" if node.operator == "-" else "bool"
        return self.guarded(f"{node.operator} {operand}", self.guards(kind, operand), slow, kind)

    def binary(self, node: tree.Binary, left: str, right: str) -> str:
        op = node.operator
        operands = f"({self.constant(node)}, {left}, {right})"
        if op == "&":
            return self.assign(f"Intersection{operands}")
        if op == "::":
            is_list = [f"type({right}) is Cons"] if right != "NIL" else []
            return self.guarded(f"Cons({left}, {right})", is_list, f"prepend{operands}", None)
        fast = f"{left} {_PYTHON_OPERATORS.get(op, op)} {right}"
        if op in ("and", "or", "xor"):
            return self.guarded(fast, self.guards("bool", left, right), f"logic{operands}", "bool")
        guards = self.guards("int", left, right)
        concrete = not guards
        if op == "*":
            sides = [side for side in (left, right) if not self.is_small(side)]
            guards += [f"-{_SMALL} < {side} < {_SMALL}" for side in sides]
        elif op in ("/", "%"):
            guards += [f"0 <= {left} < {_SMALL}", f"{right} > 0"]
        slow = ("equality" if op in ("==", "<>") else "arithmetic") + operands
        kind = "int" if op in "+-*/%" else "bool"
        atom = self.guarded(fast, guards, slow, kind)
        if concrete:
            self.known[atom] = kind
        return atom

    def guarded(self, fast: str, guards: list[str], slow: str, kind: str | None) -> str:
        if not guards:
            return self.assign(fast, kind)
        return self.assign(
            slow if self.is_brief else f"{fast} if {' and '.join(guards)} else {slow}"
        )

    def construction(self, node: Expr) -> str:
        if isinstance(node, tree.Project):
            subject, field = self.value(node.subject), repr(node.field)
            found = f"type({subject}) in FIELDED and {field} in {subject}.fields"
            slow = f"project({self.constant(node)}, {subject})"
            return slow if self.is_brief else f"{subject}.fields[{field}] if {found} else {slow}"
        if isinstance(node, tree.Construct):
            return f"Variant({node.tag!r}, {self.value(node.payload)})"
        if isinstance(node, tree.ListOf):
            return f"list_of({packed([self.value(item) for item in node.items])})"
        if isinstance(node, tree.Labelled):
            return self.labelled(node)
        if isinstance(node, tree.Arrow):
            return self.arrow(node)
        if isinstance(node, tree.Mu):
            return f"recursive_type({self.closure([node.name, *node.parameters], node.body)})"
        if isinstance(node, tree.Refine):
            base, predicate = self.value(node.base), self.value(node.predicate)
            return f"Refinement({self.constant(node)}, {base}, {predicate})"
        assert isinstance(node, tree.Apply)
        assert isinstance(node.function, tree.Keyword)
        former = "list_type" if node.function.word == "list" else "Singleton"
        return f"{former}({self.value(node.arguments[0])}, {self.constant(node.arguments[0])})"

    def labelled(self, node: tree.Labelled) -> str:
        if node.kind == "sig":
            members, earlier = [], set()
            for label, part in node.parts:
                needed = [name for name in self.compiler.scopes.free(part) if name in earlier]
                members.append(self.closure(needed, part))
                earlier.add(label)
            return f"Signature({self.constant(node)}, {packed(members)})"
        parts = [(label, self.value(part)) for label, part in node.parts]
        if node.kind == "record":
            return f"Record({{{', '.join(f'{label!r}: {atom}' for label, atom in parts)}}})"
        former = "RecordType" if node.kind == "record type" else "VariantType"
        return f"{former}({self.constant(node)}, {packed(atom for _, atom in parts)})"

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
