"""Joining files into one list of statements.

A top-level name of another file gets that file's prefix, and `Money.share` becomes a use of the
variable of that name. So the rest of the checker sees one program, with no modules to look into.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Container
from operator import itemgetter

from bluejay.loader import library
from bluejay.loader.imports import ImportGraph, Unit
from bluejay.loader.relocation import Relocation
from bluejay.loader.sources import library_base, shifted
from bluejay.syntax import tree
from bluejay.syntax.dialects import CURRENT, LIBRARY_MODULES
from bluejay.syntax.limits import MAX_DEPTH, recursion_room
from bluejay.syntax.parser import Recovered

_FRAMES = MAX_DEPTH * 40
_WHOLE = "*"
"""The name, within a file, of the statement that makes its module as a value."""


class _Statement:
    def __init__(self, file: _File, position: int, written: tree.Let) -> None:
        self.file = file
        self.position = position
        self.written = written
        self.copy: tree.Let | None = None
        self.uses: list[_Statement] = []
        self.is_broken = False
        """Whether it names something that could not be parsed or imported."""


class _File:
    """What each top-level name of a file stands for, at each place in it."""

    def __init__(self, unit: Unit, files: dict[Unit, _File], private: Container[str] = ()) -> None:
        self.unit = unit
        self._private = private
        lets = unit.program.statements
        self.statements = [_Statement(self, position, let) for position, let in enumerate(lets)]
        # Each has the first statement that sees it, and then its place in the text, to break ties.
        definitions: list[tuple[int, int, str, _Meaning]] = []
        for statement in self.statements:
            since = statement.position + (not statement.written.recursive)
            for binding in statement.written.bindings:
                definitions.append((since, binding.span[0], binding.name, statement))
        for each in unit.program.imports:
            imported = files[unit.imported[each]] if each in unit.imported else None
            definitions.append((each.position, each.span[0], each.name, imported))
        for start, names in unit.lost:
            since = bisect_left(lets, start, key=lambda let: let.span[0])
            definitions += [(since, start, name, None) for name in names]
        self.names: dict[str, list[tuple[int, _Meaning]]] = {}
        for since, _, name, meaning in sorted(definitions, key=itemgetter(0, 1)):
            self.names.setdefault(name, []).append((since, meaning))
        self.whole = _Statement(self, len(lets), self._module())

    def exports(self, name: str) -> bool:
        is_private = name == "_" or tree.is_hidden(name) or name in self._private
        return name in self.names and not is_private

    def _module(self) -> tree.Let:
        end = self.unit.program.span[1] + 1
        span = (end, end)
        members = [
            _let(span, name, tree.Name(span, name)) for name in self.names if self.exports(name)
        ]
        return _let(span, _WHOLE, tree.Struct(span, members))

    def linked(self, name: str) -> str:
        return name if tree.is_hidden(name) else self.unit.prefix + name


_Meaning = _Statement | _File | None
"""`None` is for a name whose statement is broken."""


def _let(span: tree.Span, name: str, value: tree.Expr) -> tree.Let:
    return tree.Let(span, False, [tree.Binding(span, name, span, None, value)])


def _is_function(statement: tree.Let) -> bool:
    return isinstance(statement.bindings[0].value, tree.Lambda)


class Linker:
    def __init__(self, graph: ImportGraph) -> None:
        self._graph = graph
        self._files: dict[Unit, _File] = {}
        for unit in [*graph.units, graph.main]:
            self._files[unit] = _File(unit, self._files)
        self._library: dict[str, _File] = {}
        self._needed: set[_Statement] = set()
        self._foreign_uses: list[tuple[tree.Span, _Statement, str]] = []

    def link(self) -> tree.Program:
        main = self._files[self._graph.main]
        with recursion_room(_FRAMES):
            for statement in main.statements:
                if not self._relocated(statement).is_broken:
                    self._need(statement)
            for file in self._files.values():
                if file is not main and not file.unit.is_broken:
                    self._need_effects(file)
            for law in self._laws():
                self._need(law)
        files = sorted([*self._library.values(), *self._files.values()], key=lambda f: f.unit.base)
        statements = [
            each.copy
            for file in files
            for each in [*file.statements, file.whole]
            if each in self._needed and each.copy is not None
        ]
        program = main.unit.program
        return tree.Program(program.span, program.dialect, statements, program.result)

    @property
    def definitions(self) -> dict[tree.Span, tree.Binding]:
        return {
            span: binding
            for span, statement, name in self._foreign_uses
            for binding in (statement.copy.bindings if statement.copy else [])
            if binding.name == name
        }

    def _need(self, root: _Statement) -> None:
        pending = [root]
        while pending:
            statement = pending.pop()
            if statement not in self._needed:
                self._needed.add(statement)
                pending += self._relocated(statement).uses

    def _need_effects(self, file: _File) -> None:
        """An import evaluates its whole file, but a function that nothing names does nothing."""
        for statement in file.statements:
            if not _is_function(statement.written):
                self._need(statement)

    def _laws(self) -> list[_Statement]:
        """Those that speak only of functions which the program uses."""
        return [
            statement
            for file in list(self._library.values())
            for statement in file.statements
            if library.is_law(statement.written) and self._is_relevant(statement)
        ]

    def _is_relevant(self, law: _Statement) -> bool:
        return all(
            used in self._needed
            for used in self._relocated(law).uses
            if _is_function(used.written) and not library.is_law(used.written)
        )

    def _relocated(self, statement: _Statement) -> _Statement:
        if statement.copy is None:
            file = statement.file
            relocation = Relocation(file.unit.base, lambda *use: self._resolve(statement, *use))
            statement.copy = relocation.statement(statement.written)
            for binding in statement.copy.bindings:
                binding.name = file.linked(binding.name)
        return statement

    def _resolve(
        self, user: _Statement, use: tree.Name, fields: list[tree.Project]
    ) -> tuple[str, int]:
        file, name, covered = user.file, use.name, 0
        history = file.names.get(name, [])
        earlier = bisect_right(history, user.position, key=itemgetter(0))
        if earlier:
            meaning = history[earlier - 1][1]
        elif name in LIBRARY_MODULES and file.unit.program.dialect == CURRENT:
            meaning = self._library_file(name)
        else:
            return name, 0
        while isinstance(meaning, _File):
            if covered < len(fields) and meaning.exports(fields[covered].field):
                name = fields[covered].field
                meaning, covered = meaning.names[name][-1][1], covered + 1
            else:
                meaning, name = meaning.whole, _WHOLE
        if meaning is None or meaning.is_broken:
            user.is_broken = True
            return use.name, 0
        user.uses.append(meaning)
        linked = meaning.file.linked(name)
        if covered:
            span = shifted(fields[covered - 1].span, file.unit.base)
            self._foreign_uses.append((span, meaning, linked))
        return linked, covered

    def _library_file(self, name: str) -> _File:
        if name not in self._library:
            path, source, program = library.module(name)
            unit = Unit(path, Recovered(program, [], []), f"{name}.", library_base(name))
            self._graph.source.add(unit.base, path, source)
            helpers = {
                let.bindings[0].name
                for let in program.statements
                if not library.is_public(source, let)
            }
            self._library[name] = _File(unit, {}, helpers)
        return self._library[name]
