"""Where the name under the cursor is bound."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from bluejay.syntax import tree
from bluejay.syntax.lexer import Tokens
from bluejay.syntax.parser import recover
from bluejay.syntax.source import Source
from bluejay.syntax.traversal import children


class Binder(NamedTuple):
    name: str
    start: int
    """The name is the first token with its spelling from here on."""
    declared: tree.Expr | None = None
    binding: tree.Binding | None = None
    imported: tree.Import | None = None


Scope = dict[str, Binder]


def _of_binding(binding: tree.Binding) -> Binder:
    return Binder(binding.name, binding.name_span[0], binding.annotation, binding)


def _of_import(statement: tree.Import) -> Binder:
    return Binder(statement.name, statement.name_span[0], imported=statement)


def _holding(offset: int, nodes: list[tree.Node]) -> list[tree.Node]:
    """The likeliest last. The cursor may be just after a node, unless another starts there."""
    touching = [node for node in nodes if node.span[0] <= offset <= node.span[1]]
    return sorted(touching, key=lambda node: node.span)


class Navigator:
    """While a statement is half typed, the others can still be navigated."""

    def __init__(self, source: Source) -> None:
        self._text = source.text
        self.program = recover(source).program
        self._tokens = Tokens(self._text, self.program.dialect, resumes=True)

    def resolve(self, offset: int) -> tuple[tree.Span, Binder] | None:
        """The name at an offset, and what binds it in this file."""
        for node, scope in self._around(offset):
            match node:
                case tree.Binding() if self._spells(node.name_span, node.name, offset):
                    return node.name_span, _of_binding(node)
                case tree.Import():
                    is_on_path = offset >= node.path_span[0]
                    return node.path_span if is_on_path else node.name_span, _of_import(node)
                case tree.Name() if self._spells(node.span, node.name, offset):
                    return (node.span, scope[node.name]) if node.name in scope else None
                case tree.Project():
                    span = node.span[1] - len(node.field), node.span[1]
                    if self._spells(span, node.field, offset):
                        member = _member(node, scope)
                        return member and (span, member)
        return None

    def scope_at(self, offset: int) -> Scope:
        """Inside a statement that does not parse, only the top-level names are known."""
        scopes = [scope for _, scope in self._around(offset)]
        return self._above(self.program, offset) | max(scopes, key=len)

    def _spells(self, span: tree.Span, name: str, offset: int) -> bool:
        """Whether a name stands at the offset, and was not made up for a pattern."""
        return span[0] <= offset <= span[1] and self._text[span[0] : span[1]] == name

    def _around(self, offset: int) -> Iterator[tuple[tree.Node, Scope]]:
        """The nodes that hold an offset, outermost first.

        They need not form one chain, since the code made from a nested pattern shares its span.
        """
        waiting: list[tuple[tree.Node, Scope]] = [(self.program, {})]
        seen = set()
        while waiting:
            node, scope = waiting.pop()
            if node not in seen:
                seen.add(node)
                yield node, scope
                for child in _holding(offset, children(node)):
                    inner, binders = self._step(node, child, offset)
                    added = {binder.name: binder for binder in binders}
                    waiting.append((inner, scope | added if added else scope))

    def _above(self, node: tree.Program | tree.Block | tree.Struct, offset: int) -> Scope:
        lets = [let for let in node.statements if let.span[0] < offset]
        binders = [_of_binding(binding) for let in lets for binding in let.bindings]
        if isinstance(node, tree.Program):
            binders += [_of_import(each) for each in node.imports if each.span[0] < offset]
            binders.sort(key=lambda binder: binder.start)
        return {binder.name: binder for binder in binders}

    def name_span(self, binder: Binder) -> tree.Span:
        starts, ends = self._tokens.starts, self._tokens.ends
        for index in range(bisect_left(starts, binder.start), len(starts)):
            if self._text[starts[index] : ends[index]] == binder.name:
                return starts[index], ends[index]
        return binder.start, binder.start

    def _step(
        self, node: tree.Node, child: tree.Node, offset: int
    ) -> tuple[tree.Node, list[Binder]]:
        """The node to go on with, and the names that come into scope there."""
        if isinstance(node, tree.Binding) and node.signature:
            return _step_into_signature(node, offset)
        start = node.span[0]
        match node:
            case tree.Block() if child is node.body:
                return child, [_of_binding(b) for let in node.statements for b in let.bindings]
            case tree.Program() | tree.Block() | tree.Struct():
                return child, list(self._above(node, child.span[0]).values())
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
