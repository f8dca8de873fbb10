"""Parsing a whole file, in whichever dialect it is written."""

from __future__ import annotations

from typing import NamedTuple

from bluejay.syntax.cursor import IN_BRACKETS
from bluejay.syntax.dialects import CURRENT, LEGACY, LIBRARY_MODULES, PREDEFINED_TYPES
from bluejay.syntax.expressions import ExpressionParser, too_deep
from bluejay.syntax.lexer import END_OF_FILE, NAME, STRING, UNREADABLE, Tokens
from bluejay.syntax.limits import MAX_DEPTH, MAX_ERRORS, MAX_FILE_SIZE, recursion_room
from bluejay.syntax.source import InvalidSource, Source
from bluejay.syntax.surface import Written
from bluejay.syntax.traversal import children
from bluejay.syntax.tree import Block, Expr, Import, Let, Node, Program

_FRAMES = MAX_DEPTH * 16


class Recovered(NamedTuple):
    program: Program
    """Every statement that could be parsed."""
    errors: list[InvalidSource]
    lost: list[tuple[int, set[str]]]
    """For each stretch of text that was skipped, its start and the names that it may bind."""


class _Rejected(Exception):
    def __init__(self, dialect: str, error: InvalidSource) -> None:
        self.dialect = dialect
        self.error = error


def parse(source: Source, dialect: str | None = None) -> Program:
    """Raises `InvalidSource`. If neither dialect fits, the error is of the one that got further."""
    try:
        return _parse(source, dialect)
    except _Rejected as rejected:
        raise rejected.error from None


def recover(source: Source, dialect: str | None = None) -> Recovered:
    """As `parse`, but after an error it goes on with the next `let` that starts a line."""
    try:
        return Recovered(_parse(source, dialect), [], [])
    except InvalidSource as refusal:
        error = refusal
    except _Rejected as rejected:
        error = rejected.error
        if rejected.dialect == CURRENT and error.code != "limit":
            try:
                return _resumed(source)
            except InvalidSource:
                pass  # The rest is past a limit, so the first error is reported alone.
    return Recovered(Program((0, len(source.text)), CURRENT, [], None), [error], [])


def _parse(source: Source, dialect: str | None) -> Program:
    _require_text(source.text)
    failures: list[tuple[int, _Rejected]] = []
    for candidate in (CURRENT, LEGACY) if dialect is None else (dialect,):
        parser = _FileParser(source, candidate, resumes=False)
        try:
            return parser.program()
        except InvalidSource as error:
            if not (failures and parser.found_statements()):
                rejected = _Rejected(candidate, error.with_traceback(None))
                failures.append((parser.reached, rejected))
    raise max(failures, key=lambda failure: failure[0])[1]


def _resumed(source: Source) -> Recovered:
    parser = _FileParser(source, CURRENT, resumes=True)
    return Recovered(parser.program(), parser.errors, parser.lost)


def _require_text(text: str) -> None:
    if len(text) > MAX_FILE_SIZE:
        message = f"the file is larger than {MAX_FILE_SIZE >> 20} MiB, which is the limit"
        raise InvalidSource("limit", message, (0, 0))
    if (offset := text.find("\0")) >= 0:
        message = "found a NUL byte, so this is a binary file or text in an unknown encoding"
        raise InvalidSource("encoding", message, (offset, offset + 1), "save the program as UTF-8")


def _require_depth(program: Program) -> None:
    """The parser's own count misses the chains that it reads in a loop, such as `a + b + c`."""
    pending: list[tuple[Node, int]] = [(program, 0)]
    while pending:
        node, above = pending.pop()
        start, end = node.span
        depth = above + isinstance(node, Expr)
        if depth > MAX_DEPTH:
            raise too_deep((start, start + 1))
        # A tree is no deeper than its text is long, so most of it needs no visit.
        if depth + end - start > MAX_DEPTH:
            pending += [(child, depth) for child in children(node)]


class _FileParser(ExpressionParser):
    def __init__(self, source: Source, dialect: str, resumes: bool) -> None:
        tokens = Tokens(source.text, dialect, is_garbled=source.is_garbled, resumes=resumes)
        super().__init__(source, dialect, tokens)
        self.resumes = resumes
        self.errors: list[InvalidSource] = []
        self.lost: list[tuple[int, set[str]]] = []
        self._first_statement_end = -1
        self._is_whole = False

    @property
    def reached(self) -> int:
        """How far into the text it got."""
        return len(self.text) + 1 if self._is_whole else self.starts[self.index]

    def program(self) -> Program:
        with recursion_room(_FRAMES):
            program = self._whole()
            if any(map(self._changes_a_word, self.later_names.values())):
                # Such a function was misread where it is used above its definition.
                self.move_to(0)
                self.unbind(0)
                program = self._whole()
        self._is_whole = True
        program.modules, program.written = self.modules, self.written
        _require_depth(program)
        return program

    def _changes_a_word(self, names: list[str]) -> bool:
        if self.legacy:
            return any(name[0].isupper() for name in names)
        return any(name in PREDEFINED_TYPES or name in LIBRARY_MODULES for name in names)

    def _whole(self) -> Program:
        self.errors, self.lost, self.modules = [], [], set()
        program = Program((0, len(self.text)), LEGACY if self.legacy else CURRENT, [], None)
        if not self.legacy:
            while self.kind != END_OF_FILE and len(self.errors) < MAX_ERRORS:
                self._top_level(program)
        elif self.kind != END_OF_FILE:
            result = self.expression()
            if self.kind != END_OF_FILE:
                raise self.unexpected(END_OF_FILE)
            while isinstance(result, Block):
                program.statements += result.statements
                result = result.body
            program.result = result
        return program

    def _top_level(self, program: Program) -> None:
        first, mark = self.index, len(self.scope)
        try:
            if self.kind == NAME and self.peek(1) == STRING and self.spelling(first) == "import":
                hint = 'write `let Name = import "file.bjy"`'
                raise InvalidSource(
                    "syntax", "an import needs a name", self.token_span(first), hint
                )
            if self.kind != "let":
                raise self.unexpected("`let` or the end of the file")
            if self._at_import():
                program.imports.append(self._import(len(program.statements)))
            else:
                statements = self.member()
                if self.kind not in ("let", END_OF_FILE) and not self.starts_line(self.index):
                    raise self.unexpected("`let` or the end of the file")
                program.statements += statements
        except InvalidSource as error:
            if not self.resumes:
                raise
            self.errors.append(error.with_traceback(None))
            self.unbind(mark)
            self._skip_from(first)

    def _skip_from(self, first: int) -> None:
        """Moves to the next definition at the left margin, and notes what was skipped."""
        index = max(self.index, first + 1)
        while self.kinds[index] != END_OF_FILE and not self._starts_definition(index):
            index += 1
        names, in_head = set(), False
        for each in range(first, index):
            kind = self.kinds[each]
            if each == first or kind == "and" or self.at_margin(each):
                in_head = True
            if in_head and kind == NAME:
                names.add(self.spelling(each))
                # After a function's name come its parameters; after a pattern's, more names.
                in_head = self.kinds[each - 1] not in ("let", "rec", "and", "type")
                in_head |= self.kinds[each + 1] in (",", "::")
            in_head &= kind != "="
        self.lost.append((self.starts[first], names))
        self.claimed, self.depth = IN_BRACKETS, 0
        self.move_to(index)

    def _starts_definition(self, index: int) -> bool:
        """OCaml's `type t = ...` counts, so that it gets its own error unless it just has."""
        kind = self.kinds[index]
        is_foreign = kind == "type" and self.kinds[index + 1] == NAME and index > self.index
        return (kind == "let" or is_foreign) and self.at_margin(index)

    def _at_import(self) -> bool:
        if self.peek(1) not in (NAME, "_") or self.peek(2) != "=" or self.peek(4) != STRING:
            return False
        return self.spelling(self.index + 3) == "import" and not self.times_bound.get("import")

    def _import(self, position: int) -> Import:
        first = self.advance()
        name = self.binder()
        self.move_to(first + 4)
        path = self.advance()
        self.bind([name])
        span, text = self.span_from(first), self.tokens.texts[path]
        return Import(span, name, self.token_span(first + 1), text, self.token_span(path), position)

    def statement(self) -> tuple[Let, Written | None]:
        first = self.index
        statement = super().statement()
        if first == 0:
            self._first_statement_end = self.index
        return statement

    def found_statements(self) -> bool:
        """Whether the file turned out to be a list of statements, and so not of the 2024 dialect.

        That dialect reads past a missing `end` or a stray comma, only to ask for an `in` that the
        author never meant to write. A file that lacks just one `in` does not count.
        """
        kinds = self.kinds
        if self.kind == UNREADABLE and self.spelling(max(self.index - 1, 0)) == "import":
            return True
        if kinds[0] != "let" or "letd" in kinds:
            return False
        unclosed = kinds.count("let") + kinds.count("let%bind") - kinds.count("in")
        if self.index == self._first_statement_end and (self.kind == END_OF_FILE or unclosed > 1):
            return True
        # The counts mean little if the tokens end early, unless that is at a string.
        is_cut = any(self.text[self.starts[index]] != '"' for index in self.tokens.errors)
        return not is_cut and (unclosed > 1 or "in" not in kinds)
