"""Code with the variables that it sees, and its form apart from the names of those variables."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from bluejay.syntax import tree
from tools.crosscheck.reference.run import Run
from tools.crosscheck.reference.values import Structure, Value

Environment = dict[str, Value]


@dataclass(eq=False)
class TypeCode:
    """A part of a type that is evaluated at each use: a codomain, a member, the body of a `mu`."""

    parameters: Sequence[str]
    body: tree.Expr
    environment: Environment
    evaluate: Callable[[Run, tree.Expr, Environment], Value]

    def enter(self, run: Run, *arguments: Value) -> Value:
        bound = dict(zip(self.parameters, arguments, strict=True))
        return self.evaluate(run, self.body, self.environment | bound)

    def settled(self, run: Run) -> Value:
        """Its value, if that needs no argument and has no effect. Else the code itself."""
        if set(free_names(self.body)) & set(self.parameters):
            return self
        return run.quietly(lambda: self.evaluate(run, self.body, self.environment)) or self

    def structure(self, run: Run) -> Structure:
        return structure_of(self.parameters, self.body, self.environment)


def free_names(node: tree.Expr) -> list[str]:
    outline = _Outline()
    outline.of(node, [])
    return outline.free


def structure_of(parameters: Sequence[str], body: tree.Expr, environment: Environment) -> Structure:
    """A function's code up to the names of its variables, and the values that it captures."""
    outline = _Outline()
    code = outline.function(parameters, body, [])
    unbound = tuple(None if name in environment else name for name in outline.free)
    return (code, unbound), [environment[name] for name in outline.free if name in environment]


class _Outline:
    """Writes a bound variable as its distance from its binder, and a free one as its number."""

    def __init__(self) -> None:
        self.free: list[str] = []

    def function(self, parameters: Sequence[str], body: tree.Expr, bound: list[str]) -> Hashable:
        code = self.of(body, [*bound, *parameters])
        for _ in parameters:
            code = ("fun", code)
        return code

    def of(self, node: object, bound: list[str]) -> Hashable:
        match node:
            case tree.Name() if node.name in bound:
                return "bound", bound[::-1].index(node.name)
            case tree.Name():
                self.free += [node.name] * (node.name not in self.free)
                return "free", self.free.index(node.name)
            case tree.Lambda():
                return self.function(node.parameters, node.body, bound)
            case tree.Mu():
                return "mu", self.function([node.name, *node.parameters], node.body, bound)
            case tree.Arrow():
                codomain = self.function([node.parameter or "_"], node.codomain, bound)
                return node.deterministic, self.of(node.domain, bound), codomain
            case tree.Match():
                arms = [self._arm(pattern, body, bound) for pattern, body in node.arms]
                return "match", self.of(node.subject, bound), *arms
            case tree.Labelled(kind="sig"):
                labels = [label for label, _ in node.parts]
                parts = [
                    self.of(part, bound + labels[:i]) for i, (_, part) in enumerate(node.parts)
                ]
                return "sig", *labels, *parts
            case tree.Block():
                statements, inner = self._statements(node.statements, bound)
                return "let", statements, self.of(node.body, inner)
            case tree.Struct():
                statements, inner = self._statements(node.statements, bound)
                members = [name for name in inner[len(bound) :] if not tree.is_hidden(name)]
                return "struct", statements, *members
            case tree.Node():
                return type(node), *[self.of(getattr(node, name), bound) for name in node.__slots__]
            case list() | tuple():
                return tuple([self.of(part, bound) for part in node])
        return type(node), node

    def _arm(self, pattern: tree.Pattern, body: tree.Expr, bound: list[str]) -> Hashable:
        return pattern.kind, *pattern.labels, self.function(pattern.names, body, bound)

    def _statements(self, statements: list[tree.Let], bound: list[str]) -> tuple[Hashable, list]:
        written = []
        for statement in statements:
            after = bound + [binding.name for binding in statement.bindings]
            seen = after if statement.recursive else bound
            parts = [(binding.value, binding.annotation) for binding in statement.bindings]
            written.append((statement.recursive, self.of(parts, seen)))
            bound = after
        return tuple(written), bound
