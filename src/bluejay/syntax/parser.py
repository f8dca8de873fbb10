"""Parsing a whole file, in whichever dialect it is written."""

from __future__ import annotations

from bluejay.syntax.dialects import CURRENT, LEGACY
from bluejay.syntax.expressions import ExpressionParser, too_deep
from bluejay.syntax.lexer import END_OF_FILE, Tokens
from bluejay.syntax.limits import MAX_DEPTH, MAX_FILE_SIZE, recursion_room
from bluejay.syntax.source import InvalidSource, Source
from bluejay.syntax.traversal import children
from bluejay.syntax.tree import Block, Expr, Let, Node, Program

_FRAMES_PER_LEVEL = 12


def parse(source: Source, dialect: str | None = None) -> Program:
    """Raises `InvalidSource`. If neither dialect fits, the error is of the one that got further."""
    _require_text(source.text)
    failures: list[tuple[int, InvalidSource]] = []
    for candidate in (CURRENT, LEGACY) if dialect is None else (dialect,):
        parser = _FileParser(source, candidate, Tokens(source.text, candidate), {})
        try:
            with recursion_room(MAX_DEPTH * _FRAMES_PER_LEVEL):
                program = parser.program()
        except InvalidSource as error:
            if not (failures and parser.stopped_after_a_statement()):
                failures.append((parser.starts[parser.index], error.with_traceback(None)))
        else:
            _require_depth(program)
            return program
    raise max(failures, key=lambda failure: failure[0])[1]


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
    _first_statement_end = -1

    def program(self) -> Program:
        span = (0, len(self.text))
        if not self.legacy:
            statements = self.statements()
            if self.kind != END_OF_FILE:
                raise self.unexpected("`let` or the end of the file")
            return Program(span, CURRENT, statements, None)
        if self.kind == END_OF_FILE:
            return Program(span, LEGACY, [], None)
        result = self.expression()
        if self.kind != END_OF_FILE:
            raise self.unexpected(END_OF_FILE)
        if any(name[0].isupper() for names in self.later_names.values() for name in names):
            # A function used above its `with` was taken for a constructor. Now it is known.
            self.index, self.kind = 0, self.kinds[0]
            result = self.expression()
        spine: list[Let] = []
        while isinstance(result, Block):
            spine += result.statements
            result = result.body
        return Program(span, LEGACY, spine, result)

    def statement(self) -> Let:
        first = self.index
        statement = super().statement()
        if first == 0:
            self._first_statement_end = self.index
        return statement

    def stopped_after_a_statement(self) -> bool:
        """Whether the file turned out to be a list of statements, and so not of the 2024 dialect.

        That dialect reads past a missing `end` or a stray comma, only to ask for an `in` that the
        author never meant to write. A file that lacks just one `in` does not count.
        """
        if self.index != self._first_statement_end or "letd" in self.kinds:
            return False
        unclosed = self.kinds.count("let") + self.kinds.count("let%bind") - self.kinds.count("in")
        return self.kind == END_OF_FILE or (self.kind == "let" and unclosed > 1)
