"""The bookkeeping of writing one Python function: lines, names and captures."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from bluejay.runtime.compile.templates import Template

if TYPE_CHECKING:
    from bluejay.runtime.compile.compiler import Compiler
    from bluejay.syntax.tree import Expr


def packed(items: Iterable[str]) -> str:
    return f"({''.join(item + ', ' for item in items)})"


class Emitter:
    """An *atom* is Python text that is free to repeat: a local, a constant or a literal."""

    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler
        self.lines: list[str] = []
        self.depth = 1
        self.constants: dict[str, object] = {}
        self.scope: dict[str, str] = {}
        """The atom for each Bluejay name."""
        self.cells: set[str] = set()
        """The atoms that hold a `Cell`."""
        self.known: dict[str, str] = {"True": "bool", "False": "bool"}
        """The atoms that surely hold a concrete `int` or `bool`, or a `Function`."""
        self.is_brief = False
        """Whether the code will run so seldom that compiling its fast paths would not pay."""
        self._locals = 0
        self._shadowed: list[tuple[str, str | None]] = []

    def emit(self, line: str) -> None:
        self.lines.append(" " * self.depth + line)

    def fresh(self) -> str:
        self._locals += 1
        return f"v{self._locals}"

    def assign(self, expression: str, known: str | None = None) -> str:
        local = self.fresh()
        self.emit(f"{local} = {expression}")
        if known:
            self.known[local] = known
        return local

    def constant(self, value: object) -> str:
        name = f"k{len(self.constants)}"
        self.constants[name] = value
        return name

    def guards(self, kind: str, *atoms: str) -> list[str]:
        return [f"type({atom}) is {kind}" for atom in atoms if self.known.get(atom) != kind]

    def bind(self, name: str, atom: str) -> None:
        self._shadowed.append((name, self.scope.get(name)))
        self.scope[name] = atom

    @contextmanager
    def scoped(self) -> Iterator[None]:
        mark = len(self._shadowed)
        yield
        while len(self._shadowed) > mark:
            name, atom = self._shadowed.pop()
            if atom is None:
                del self.scope[name]
            else:
                self.scope[name] = atom

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        self.emit(header)
        self.depth += 1
        yield
        self.depth -= 1

    def closure(self, parameters: list[str], body: Expr) -> str:
        """An expression that makes a function, which captures just what it uses."""
        free = self.compiler.scopes.free(body)
        captured = [name for name in free if name in self.scope and name not in parameters]
        cells = frozenset(name for name in captured if self.scope[name] in self.cells)
        template = Template(self.compiler, parameters, body, captured, cells)
        return (
            f"Closure({self.constant(template)}, {packed(map(self.scope.__getitem__, captured))})"
        )
