"""Text to tokens. Written without `re`, which takes longer to import than a file does to lex."""

from __future__ import annotations

from bluejay.syntax.dialects import LEGACY, RESERVED_WORDS
from bluejay.syntax.limits import MAX_DIGITS, MAX_ERRORS, MAX_TOKENS
from bluejay.syntax.source import InvalidSource

NAME = "a name"
INTEGER = "an integer"
STRING = "a string"
CHARACTER = "a character"
TYPE_VARIABLE = "a type variable"
END_OF_FILE = "the end of the file"
UNREADABLE = "unreadable text"

_LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
_DIGITS = "0123456789"
_NAME_STARTS = frozenset(_LETTERS + "_$")
_WORD_MASK = bytes(chr(code) in _LETTERS + _DIGITS + "_$'" for code in range(256))
_VISIBLE_MASK = bytes(chr(code) not in " \t\n" for code in range(256))
_SYMBOLS = frozenset({
    "(", ")", "[", "]", "{", "}", "{:", ":}", "{:}", "{.", ";", ";;", ",", ".", ":", "=", "|", "`",
    "``", "->", "-->", "|>", "||", "&&", "&", "==", "<>", "!=", "<", "<=", ">", ">=", "::", "+",
    "-", "*", "/", "%",
})  # fmt: skip


class Tokens:
    """Parallel lists. The kind of a symbol or a reserved word is its own text.

    Text that is no token is `UNREADABLE`, with an entry in `errors`. The parser raises that only if
    it gets so far, so the first mistake in a file is the one reported. The tokens end there, unless
    `resumes` asks to go on with the next line.
    """

    __slots__ = ("ends", "errors", "kinds", "starts", "texts")

    def __init__(
        self, text: str, dialect: str, *, is_garbled: bool = False, resumes: bool = False
    ) -> None:
        self.kinds: list[str] = []
        self.starts: list[int] = []
        self.ends: list[int] = []
        self.errors: dict[int, InvalidSource] = {}
        self.texts: dict[int, str] = {}
        """What each string or character literal stands for, by its index."""
        offset = 0
        while offset >= 0:
            try:
                self._scan(text, dialect, offset, is_garbled)
                break
            except InvalidSource as error:
                if len(self.kinds) >= MAX_TOKENS:
                    raise  # At once, since parsing so far would take seconds.
                self.errors[len(self.kinds)] = error
                self._add(UNREADABLE, error.span[0], 1)
                goes_on = resumes and len(self.errors) < MAX_ERRORS
                is_comment = text.startswith("(*", error.span[0])
                offset = text.find("\n", error.span[0]) if goes_on and not is_comment else -1
        # The copies let the parser look a few tokens ahead without testing for the end.
        self._add(END_OF_FILE, self.ends[-1] if self.ends else 0, 6)

    def _add(self, kind: str, offset: int, copies: int) -> None:
        self.kinds += [kind] * copies
        self.starts += [offset] * copies
        self.ends += [offset] * copies

    def _scan(self, text: str, dialect: str, end: int, is_garbled: bool) -> None:
        kinds, starts, ends = self.kinds, self.starts, self.ends
        reserved = RESERVED_WORDS[dialect]
        # One byte to a character, so that `find` can skip a whole word or a run of spaces.
        narrow = text.encode("ascii", "replace") + b" "
        find_in_words = narrow.translate(_WORD_MASK).find
        find_in_visible = narrow.translate(_VISIBLE_MASK).find
        while (start := find_in_visible(1, end)) >= 0:
            first = text[start]
            if first in _NAME_STARTS:
                end = find_in_words(0, start)
                kind = text[start:end]
                if kind not in reserved:
                    kind = NAME
                elif kind == "let" and text[end : find_in_words(0, end + 1)] == "%bind":
                    kind, end = "let%bind", end + len("%bind")
            elif first in _DIGITS:
                kind = INTEGER
                end = _integer_end(text, start, find_in_words(0, start), reserved)
            elif (kind := text[start : start + 2]) == "(*":
                end = _comment_end(text, start)
                continue
            elif kind in _SYMBOLS or kind == "--" or first in _SYMBOLS:
                if text.startswith(("-->", "{:}"), start):
                    kind = text[start : start + 3]
                elif kind not in _SYMBOLS:
                    kind = first
                end = start + len(kind)
            elif first == "#" and dialect == LEGACY:
                end = text.find("\n", start) + 1 or len(text)
                continue
            elif first == "'" and dialect == LEGACY and kind[-1] in _LETTERS:
                kind, end = TYPE_VARIABLE, find_in_words(0, start)
            elif first == "^" and dialect != LEGACY:
                kind, end = first, start + 1
            elif first in "\"'" and dialect != LEGACY:
                kind = STRING if first == '"' else CHARACTER
                self.texts[len(kinds)], end = _literal(text, start, is_garbled)
            elif first.isspace() or first == "\ufeff":
                end = start + 1
                continue
            else:
                from bluejay.syntax.characters import stray_character

                raise stray_character(text, start)
            if len(kinds) == MAX_TOKENS:
                message = f"the file has more than {MAX_TOKENS:,} tokens, which is the limit"
                raise InvalidSource("limit", message, (start, end))
            kinds.append(kind)
            starts.append(start)
            ends.append(end)


def _literal(text: str, start: int, is_garbled: bool) -> tuple[str, int]:
    from bluejay.syntax.strings import garbled, read_character, read_string

    value, end = (read_string if text[start] == '"' else read_character)(text, start)
    if is_garbled and not text[start:end].isascii():
        raise garbled((start, end))
    return value, end


def _integer_end(text: str, start: int, word_end: int, reserved: frozenset[str]) -> int:
    suffix = text[start:word_end].lstrip(_DIGITS)
    end = word_end - len(suffix)
    if suffix and (suffix not in reserved or suffix == "_"):
        hint = "an integer is written in decimal digits alone, and a name starts with a letter"
        raise InvalidSource("syntax", "this is not an integer or a name", (start, word_end), hint)
    if end - start > MAX_DIGITS:
        message = f"this integer has {end - start:,} digits, and the limit is {MAX_DIGITS:,}"
        raise InvalidSource("limit", message, (start, start + 1))
    return end


def _comment_end(text: str, start: int) -> int:
    depth, offset, close = 1, start + 2, -1
    while depth:
        if close < offset:
            close = text.find("*)", offset)
        if close < 0:
            hint = "comments nest, so each `(*` needs a `*)` of its own"
            raise InvalidSource("syntax", "this comment is never closed", (start, start + 2), hint)
        inner = text.find("(*", offset, close + 1)
        depth, offset = (depth - 1, close + 2) if inner < 0 else (depth + 1, inner + 2)
    return offset
