"""Where the name under the cursor is bound."""

from __future__ import annotations

from bisect import bisect_left
from typing import NamedTuple

from bluejay.syntax import tree
from bluejay.syntax.lexer import Tokens
from bluejay.syntax.parser import parse
from bluejay.syntax.source import InvalidSource, Source
from bluejay.syntax.traversal import children


class Binder(NamedTuple):
    name: str
    start: int
    """The name is the first token with its spelling from here on."""
    declared: tree.Expr | None = None
    binding: tree.Binding | None = None


Scope = dict[str, Binder]


def _of_binding(binding: tree.Binding) -> Binder:
    return Binder(binding.name, binding.name_span[0], binding.annotation, binding)


def _holding(offset: int, nodes: list[tree.Node]) -> tree.Node | None:
    """The cursor may be just after a node, unless another starts there."""
    touching = [node for node in nodes if node.span[0] <= offset <= node.span[1]]
    return max(touching, key=lambda node: node.span, default=None)


def _parse_what_can_be(source: Source) -> tree.Program | None:
    """While a statement is half typed, those above it can still be navigated."""
    try:
        return parse(source)
    except InvalidSource as error:
        above = source.text[: max(0, source.text.rfind("\nlet", 0, error.span[0]))]
    for ending in ("", "\n()"):
        try:
            return parse(Source(above + ending))
        except InvalidSource:
            continue
    return None


class Navigator:
    def __init__(self, source: Source) -> None:
        self._text = source.text
        self.program = _parse_what_can_be(source) or tree.Program((0, 0), "current", [], None)
        self._tokens = Tokens(self._text[: self.program.span[1]], self.program.dialect)

    def resolve(self, offset: int) -> tuple[tree.Span, Binder] | None:
        """The name at an offset, and what binds it."""
        scope: Scope = {}
        node: tree.Node | None = self.program
        while node is not None:
            if isinstance(node, tree.Binding) and offset <= node.name_span[1]:
                return node.name_span, _of_binding(node)
            if isinstance(node, tree.Name):
                return (node.span, scope[node.name]) if node.name in scope else None
            if isinstance(node, tree.Project) and offset >= node.span[1] - len(node.field):
                member = _member(node, scope)
                return member and ((node.span[1] - len(node.field), node.span[1]), member)
            node, binders = self._step(node, offset)
            scope.update((binder.name, binder) for binder in binders)
        return None

    def name_span(self, binder: Binder) -> tree.Span:
        starts, ends = self._tokens.starts, self._tokens.ends
        for index in range(bisect_left(starts, binder.start), len(starts)):
            if self._text[starts[index] : ends[index]] == binder.name:
                return starts[index], ends[index]
        return binder.start, binder.start

    def _step(self, node: tree.Node, offset: int) -> tuple[tree.Node | None, list[Binder]]:
        """The part of a node that holds the offset, and the names that come into scope there."""
        if isinstance(node, tree.Binding) and node.signature:
            return _step_into_signature(node, offset)
        child = _holding(offset, children(node))
        if child is None:
            return None, []
        start = node.span[0]
        match node:
            case tree.Program() | tree.Block() | tree.Struct():
                above = [let for let in node.statements if let.span[0] < child.span[0]]
                return child, [_of_binding(binding) for let in above for binding in let.bindings]
            case tree.Let() if node.recursive:
                return child, [_of_binding(binding) for binding in node.bindings]
            case tree.Lambda():
                return child, [Binder(name, start) for name in node.parameters]
            case tree.Mu():
                return child, [Binder(name, start) for name in (node.name, *node.parameters)]
            case tree.Arrow() if node.parameter is not None and child is node.codomain:
                return child, [Binder(node.parameter, start, node.domain)]
            case tree.Refine() if isinstance(child, tree.Lambda) and self._is_implied(child):
                return child.body, [Binder(child.parameters[0], start, node.base)]
            case tree.Match():
                patterns = [pattern for pattern, body in node.arms if body is child]
                return child, [Binder(name, p.span[0]) for p in patterns for name in p.names]
            case tree.Labelled() if node.kind == "sig":
                return child, _entries_above(node, child)
        return child, []

    def _is_implied(self, predicate: tree.Lambda) -> bool:
        """Whether it stands for the `p` of `{ x : t | p }`, and so has no `fun` of its own."""
        first = bisect_left(self._tokens.starts, predicate.span[0])
        return self._tokens.kinds[first] not in ("fun", "function")


def _step_into_signature(binding: tree.Binding, offset: int) -> tuple[tree.Node, list[Binder]]:
    function, rest = binding.value, binding.annotation
    assert isinstance(function, tree.Lambda)
    assert rest is not None
    if offset <= rest.span[1]:
        return rest, []
    parameters = []
    for name in function.parameters:
        assert isinstance(rest, tree.Arrow)
        parameters.append(Binder(name, rest.span[0], rest.domain))
        rest = rest.codomain
    return function.body, parameters


def _entries_above(signature: tree.Labelled, entry: tree.Node) -> list[Binder]:
    binders, start = [], signature.span[0]
    for label, part in signature.parts:
        if part is entry:
            break
        binders.append(Binder(label, start, part))
        start = part.span[1]
    return binders


def _member(path: tree.Expr, scope: Scope) -> Binder | None:
    """What `M.N.x` names, where each module on the way is bound directly to a `struct`."""
    fields = []
    while isinstance(path, tree.Project):
        fields.append(path.field)
        path = path.subject
    binder = scope.get(path.name) if isinstance(path, tree.Name) else None
    for field in reversed(fields):
        module = binder.binding.value if binder and binder.binding else None
        if not isinstance(module, tree.Struct):
            return None
        members = {binding.name: binding for let in module.statements for binding in let.bindings}
        binder = _of_binding(members[field]) if field in members else None
    return binder
