"""String and character literals: reading them, and writing text as one."""

from __future__ import annotations

from bluejay.syntax.limits import MAX_STRING_LENGTH
from bluejay.syntax.source import InvalidSource
from bluejay.syntax.tree import Span

_ESCAPES = {"\\": "\\", '"': '"', "'": "'", "n": "\n", "t": "\t", "r": "\r"}
_WRITTEN = {text: "\\" + letter for letter, text in _ESCAPES.items() if letter != "'"}
_HEX_DIGITS = "0123456789abcdefABCDEF"
_MOST_HEX_DIGITS = 6

SCALAR_VALUES = ((0, 0xD7FF), (0xE000, 0x10FFFF))
"""The first and last code of each range of characters."""


def is_scalar_value(code: int) -> bool:
    return any(first <= code <= last for first, last in SCALAR_VALUES)


def quote(text: str) -> str:
    """A literal that reads back as `text`, with nothing in it that a terminal would act on."""
    return '"' + "".join([_written(character) for character in text]) + '"'


def _written(character: str) -> str:
    if character in _WRITTEN:
        return _WRITTEN[character]
    return character if character.isprintable() else f"\\u{{{ord(character):X}}}"


def read_string(text: str, start: int) -> tuple[str, int]:
    """The text of the literal whose opening quote is at `start`, and the offset after it."""
    characters: list[str] = []
    offset = start + 1
    while not text.startswith('"', offset):
        if text[offset : offset + 1] in ("", "\n"):
            raise _unclosed(text, start, offset)
        if len(characters) == MAX_STRING_LENGTH:
            message = f"this string is longer than {MAX_STRING_LENGTH:,} characters, the limit"
            raise InvalidSource("limit", message, (start, start + 1))
        character, offset = _read_one(text, offset)
        characters.append(character)
    return "".join(characters), offset + 1


def read_character(text: str, start: int) -> tuple[str, int]:
    """As `read_string`, for a literal in single quotes."""
    if text[start + 1 : start + 2] not in ("", "\n", "'"):
        character, offset = _read_one(text, start + 1)
        if text.startswith("'", offset):
            return character, offset + 1
    from bluejay.syntax.characters import stray_quote

    raise stray_quote(text, start)


def _read_one(text: str, offset: int) -> tuple[str, int]:
    if text[offset] == "\\":
        return _escape(text, offset)
    if not is_scalar_value(ord(text[offset])):
        raise garbled((offset, offset + 1))
    return text[offset], offset + 1


def garbled(span: Span) -> InvalidSource:
    message = "the file is not all in one encoding, so this text cannot be read for sure"
    hint = "save the file as UTF-8, or write what is not ASCII as escapes, such as `\\u{E9}`"
    return InvalidSource("encoding", message, span, hint)


def _escape(text: str, start: int) -> tuple[str, int]:
    letter = text[start + 1 : start + 2]
    if letter in _ESCAPES:
        return _ESCAPES[letter], start + 2
    if letter != "u":
        is_visible = letter.isascii() and letter.isprintable() and letter.strip()
        message = f"`\\{letter}` is not an escape" if is_visible else "this `\\` starts no escape"
        hint = "the escapes are `\\\\` `\\\"` `\\'` `\\n` `\\t` `\\r` and `\\u{1F600}`"
        raise InvalidSource("syntax", message, (start, start + 1 + bool(is_visible)), hint)
    first = start + len("\\u{")
    digits, closer, _ = text[first : first + _MOST_HEX_DIGITS + 1].partition("}")
    if not (text.startswith("{", first - 1) and closer and digits) or digits.strip(_HEX_DIGITS):
        message = "`\\u` takes one to six hexadecimal digits in braces"
        raise InvalidSource("syntax", message, (start, start + 2), "write it as in `\\u{1F600}`")
    end = first + len(digits) + 1
    if not is_scalar_value(int(digits, 16)):
        hint = "a character is at most 10FFFF, and is not a surrogate, D800 to DFFF"
        raise InvalidSource("syntax", f"{digits} is not a Unicode scalar value", (start, end), hint)
    return chr(int(digits, 16)), end


def _unclosed(text: str, start: int, end: int) -> InvalidSource:
    hint = "a string ends on the line where it starts; write `\\n` for a line end"
    if any(curly in text[start:end] for curly in "\u201c\u201d"):
        hint = 'a curly quote does not close it; type a straight "'
    return InvalidSource("syntax", "this string is never closed", (start, start + 1), hint)
