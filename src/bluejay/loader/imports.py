"""Finding and parsing the files that a program imports, directly or not."""

from __future__ import annotations

import os

from bluejay.loader.files import File, Reader
from bluejay.loader.sources import LinkedSource, import_base, shifted
from bluejay.syntax.decode import decode
from bluejay.syntax.dialects import LIBRARY_MODULES
from bluejay.syntax.limits import MAX_ERRORS, MAX_FILE_SIZE, MAX_IMPORT_DEPTH, MAX_IMPORTS
from bluejay.syntax.parser import Recovered, recover
from bluejay.syntax.source import InvalidSource, Source
from bluejay.syntax.strings import quote
from bluejay.syntax.tree import Import, Span


class Unit:
    """One parsed file. Its spans count from 0, and belong at `base` in the linked program."""

    def __init__(self, path: str, parsed: Recovered, prefix: str, base: int = 0) -> None:
        self.path = path
        self.program = parsed.program
        self.lost = parsed.lost
        self.prefix = prefix
        """What its top-level names start with in the linked program, such as `Money.`."""
        self.base = base
        self.imported: dict[Import, Unit] = {}
        """Those of its imports that are free of errors."""
        self.is_broken = bool(parsed.errors)


_Chain = list[tuple[Unit, Import]]
"""The imports that lead to a file, starting with the main file's."""


class ImportGraph:
    def __init__(self, path: str, source: Source, parsed: Recovered, read: Reader) -> None:
        self.source = LinkedSource(source)
        self.main = Unit(path, parsed, "")
        self.units: list[Unit] = []
        """The imported files, each after those that it imports."""
        self.files: dict[str, bytes | str] = {}
        self.sought: list[str] = []
        self._read = read
        self._by_identity: dict[str, Unit] = {}
        self._prefixes = {f"{module}." for module in LIBRARY_MODULES}
        self._size = 0
        self._is_past_limit = False
        self._errors: list[tuple[Unit, InvalidSource, _Chain]] = [
            (self.main, error, []) for error in parsed.errors
        ]
        if parsed.program.imports:
            self._identify_main()
            self._follow(self.main, [])

    @property
    def errors(self) -> list[InvalidSource]:
        """With their spans in the linked program."""
        placed = []
        for unit, error, chain in self._errors[:MAX_ERRORS]:
            span = shifted(error.span, unit.base)
            imports: list[Span] = [shifted(each.span, owner.base) for owner, each in chain]
            placed.append(InvalidSource(error.code, error.message, span, error.hint, imports))
        return placed

    def _identify_main(self) -> None:
        try:
            self._by_identity[self._read(self.main.path).identity] = self.main
        except OSError:
            return  # It is not a file that could be imported, so no cycle leads back to it.

    def _follow(self, unit: Unit, chain: _Chain) -> None:
        for statement in unit.program.imports:
            imported = None
            try:
                if not self._is_past_limit:
                    imported = self._open(unit, statement, [*chain, (unit, statement)])
            except InvalidSource as error:
                self._is_past_limit = error.code == "limit"
                self._errors.append((unit, error, chain))
            if imported is None or imported.is_broken:
                unit.is_broken = True
            else:
                unit.imported[statement] = imported

    def _open(self, importer: Unit, statement: Import, chain: _Chain) -> Unit:
        path = os.path.join(os.path.dirname(importer.path), statement.path)
        self.sought.append(path)
        try:
            file = self._read(path)
        except OSError as error:
            raise _unreadable(statement, path, error) from None
        known = self._by_identity.get(file.identity)
        if known is None:
            self._require_room(statement, file, len(chain))
            return self._add(file, statement, chain)
        importers = [unit for unit, _ in chain]
        if known in importers:
            cycle = " -> ".join(unit.path for unit in [*importers[importers.index(known) :], known])
            hint = "move what these files need from each other into a file of its own"
            message = f"these imports form a cycle: {cycle}"
            raise InvalidSource("import", message, statement.path_span, hint)
        return known

    def _require_room(self, statement: Import, file: File, depth: int) -> None:
        self._size += len(file.data)
        if depth > MAX_IMPORT_DEPTH:
            message = f"imports are nested more than {MAX_IMPORT_DEPTH} deep"
        elif len(self.files) == MAX_IMPORTS:
            message = f"the program imports more than {MAX_IMPORTS:,} files"
        elif self._size > MAX_FILE_SIZE:
            message = f"the imported files come to more than {MAX_FILE_SIZE >> 20} MiB"
        else:
            return
        raise InvalidSource("limit", f"{message}, which is the limit", statement.path_span)

    def _add(self, file: File, statement: Import, chain: _Chain) -> Unit:
        source = decode(file.data)
        parsed = recover(source)
        name = statement.name
        while f"{name}." in self._prefixes:
            name += "'"
        self._prefixes.add(f"{name}.")
        unit = self._by_identity[file.identity] = Unit(file.path, parsed, f"{name}.")
        self.files[file.path] = file.data
        self._errors += [(unit, error, chain) for error in parsed.errors]
        self._follow(unit, chain)
        unit.base = import_base(len(self.units))
        self.units.append(unit)
        self.source.add(unit.base, file.path, source)
        return unit


def _unreadable(statement: Import, path: str, error: OSError) -> InvalidSource:
    cause = error.strerror or str(error)
    hint = None
    if isinstance(error, FileNotFoundError):
        cause = "there is no such file"
        if not path.endswith(".bjy"):
            hint = "write the whole name of the file, with its `.bjy`"
        elif path != statement.path:
            hint = f"a path is relative to the importing file, so this one is {quote(path)}"
    message = f"cannot import {quote(statement.path)}: {cause[:1].lower()}{cause[1:]}"
    return InvalidSource("import", message, statement.path_span, hint)
