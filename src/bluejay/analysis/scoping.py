"""Which names an expression needs, and what it looks like apart from its names."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import assert_never

from bluejay.syntax import tree
from bluejay.syntax.tree import Expr, Let, Name, Node

Free = dict[str, Name]
"""Free names in the order of their first use, each with that use."""

_Unscoped = (
    tree.Apply | tree.Binary | tree.Construct | tree.If | tree.Keyword | tree.ListOf | tree.Literal
    | tree.Project | tree.Refine | tree.StringLiteral | tree.TupleOf | tree.Unary | tree.Update
)  # fmt: skip
"""The forms that neither bind a name nor are one."""

_LONGEST_WALK = 50
"""Deeply nested code is split into functions, and each of them asks for its own free names."""


class Scopes:
    """Remembers its answers, since nested functions would be walked once for each level."""

    def __init__(self) -> None:
        self.known: dict[Node, Free] = {}
        self.constants: dict[int, None] = {}
        """The integer literals seen so far."""
        self.strings: dict[str, None] = {}
        self.has_recursion = False
        self.annotated: dict[tree.Binding, None] = {}
        """The bindings with a type that have been seen so far."""

    def free(self, node: Expr | Let) -> Free:
        found = self.known.get(node)
        if found is None:
            walk = _Walk(self, None)
            if isinstance(node, Let):
                walk.statement(node)
            else:
                walk.inside(node)
            found = self.known[node] = walk.free
        return found


def shape(parameters: list[str], body: Expr) -> tuple[tuple[Hashable, ...], list[str]]:
    """Tokens that are equal for functions that differ only in names; and the free names."""
    tokens: list[Hashable] = []
    walk = _Walk(Scopes(), tokens)
    walk.inside(tree.Lambda(body.span, parameters, body))
    return tuple(tokens), list(walk.free)


def is_static(node: Expr) -> bool:
    """Whether evaluating it surely ends at once, with no effect, if its names are bound."""
    if isinstance(node, tree.Keyword):
        return node.word not in ("input", "abstract", "ERROR", "mzero")
    if isinstance(node, tree.Arrow):
        return is_static(node.domain)
    if isinstance(node, tree.Refine):
        return is_static(node.base) and is_static(node.predicate)
    if isinstance(node, tree.Labelled):
        # A generator here would recurse on the C stack, which deep records overflow.
        return node.kind == "sig" or False not in [is_static(part) for _, part in node.parts]
    if isinstance(node, tree.Apply):
        return is_type_former(node) and is_static(node.arguments[0])
    if isinstance(node, tree.Binary):
        return node.operator == "&" and is_static(node.left) and is_static(node.right)
    return isinstance(node, Name | tree.Literal | tree.StringLiteral | tree.Lambda | tree.Mu)


def is_type_former(node: tree.Apply) -> bool:
    function = node.function
    return (
        isinstance(function, tree.Keyword)
        and function.word in ("list", "singletype", "subtype")
        and len(node.arguments) == 1
    )


def is_quiet(node: Expr, depth: int = 4) -> bool:
    """Whether evaluating it can only give a value or an error, and soon."""
    if depth == 0:
        return False
    if isinstance(node, tree.Binary) and node.operator not in ("=", "^"):
        return is_quiet(node.left, depth - 1) and is_quiet(node.right, depth - 1)
    if isinstance(node, tree.Unary):
        return node.operator != "assume" and is_quiet(node.operand, depth - 1)
    if isinstance(node, tree.Project):
        return is_quiet(node.subject, depth - 1)
    if isinstance(node, tree.Construct):
        return is_quiet(node.payload, depth - 1)
    return is_static(node)


class _Walk:
    def __init__(self, scopes: Scopes, tokens: list[Hashable] | None) -> None:
        self.scopes = scopes
        self.tokens = tokens
        self.free: Free = {}
        self.levels: dict[str, list[int]] = {}
        self.binders: list[str] = []
        self.nesting = 0

    def visit(self, node: Expr) -> None:
        is_remembered = (
            isinstance(node, tree.Lambda | tree.Arrow)
            or self.nesting == _LONGEST_WALK
            or node in self.scopes.known
        )
        if self.tokens is None and is_remembered:
            for use in self.scopes.free(node).values():
                self.use(use)
        else:
            self.nesting += 1
            self.inside(node)
            self.nesting -= 1

    def inside(self, node: Expr) -> None:
        depth = len(self.binders)
        if isinstance(node, Name):
            self.use(node)
        elif isinstance(node, tree.Lambda):
            for parameter in node.parameters:
                self.note("fun")
                self.bind([parameter])
            self.visit(node.body)
        elif isinstance(node, tree.Match):
            self.note(("match", len(node.arms)))
            self.visit(node.subject)
            for pattern, body in node.arms:
                self.note((pattern.kind, len(pattern.names), *pattern.labels))
                self.bind(pattern.names)
                self.visit(body)
                self.unbind(depth)
        elif isinstance(node, tree.Block | tree.Struct):
            for statement in node.statements:
                self.statement(statement)
            if isinstance(node, tree.Block):
                self.visit(node.body)
            else:
                self.note(("struct", *self.binders[depth:]))
        elif isinstance(node, tree.Labelled):
            self.note((node.kind, *[label for label, _ in node.parts]))
            for label, part in node.parts:
                self.visit(part)
                self.bind([label] if node.kind == "sig" else [])
        elif isinstance(node, tree.Arrow):
            self.note("-->" if node.deterministic else "->")
            self.visit(node.domain)
            self.bind([node.parameter or "_"])
            self.visit(node.codomain)
        elif isinstance(node, tree.Mu):
            self.note(("mu", len(node.parameters)))
            self.bind([node.name, *node.parameters])
            self.visit(node.body)
        else:
            token, children = self.unscoped(node)
            self.note(token)
            for child in children:
                self.visit(child)
        self.unbind(depth)

    def unscoped(self, node: _Unscoped) -> tuple[Hashable, list[Expr]]:
        match node:
            case tree.Apply():
                if self.tokens is not None:
                    self.tokens += ["apply"] * (len(node.arguments) - 1)
                return "apply", [node.function, *node.arguments]
            case tree.Binary():
                return ("binary", node.operator, node.chained), [node.left, node.right]
            case tree.Literal():
                if type(node.value) is int:
                    self.scopes.constants[node.value] = None
                return (type(node.value).__name__, node.value), []
            case tree.Keyword():
                return ("keyword", node.word), []
            case tree.If():
                return "if", [node.condition, node.then, node.otherwise]
            case tree.Project():
                return (".", node.field), [node.subject]
            case tree.Construct():
                return ("`", node.tag), [node.payload]
            case tree.Unary():
                return ("unary", node.operator), [node.operand]
            case tree.ListOf() | tree.TupleOf():
                return (type(node).__name__, len(node.items)), node.items
            case tree.StringLiteral():
                self.scopes.strings[node.value] = None
                return ("string", node.value), []
            case tree.Update():
                labels, parts = zip(*node.parts, strict=True)
                return ("with", labels), [node.subject, *parts]
            case tree.Refine():
                return "refine", [node.base, node.predicate]
            case _:
                assert_never(node)

    def statement(self, statement: Let) -> None:
        names = [binding.name for binding in statement.bindings]
        self.scopes.has_recursion |= statement.recursive
        self.bind(names if statement.recursive else [])
        for binding in statement.bindings:
            self.note(("let", statement.recursive, len(names), binding.annotation is None))
            if binding.annotation is not None:
                self.scopes.annotated[binding] = None
                self.visit(binding.annotation)
            self.visit(binding.value)
        self.bind([] if statement.recursive else names)

    def use(self, node: Name) -> None:
        levels = self.levels.get(node.name)
        if not levels:
            self.free.setdefault(node.name, node)
        if self.tokens is not None:
            self.tokens.append(levels[-1] if levels else ~list(self.free).index(node.name))

    def note(self, token: Hashable) -> None:
        if self.tokens is not None:
            self.tokens.append(token)

    def bind(self, names: Iterable[str]) -> None:
        for name in names:
            self.levels.setdefault(name, []).append(len(self.binders))
            self.binders.append(name)

    def unbind(self, depth: int) -> None:
        while len(self.binders) > depth:
            self.levels[self.binders.pop()].pop()
