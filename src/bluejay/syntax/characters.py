"""What to say of a character that starts no token."""

from __future__ import annotations

import unicodedata

from bluejay.syntax.source import InvalidSource

_NO_STRINGS = "a file that is one expression is in the 2024 dialect, which has no strings"
_NO_MUTATION = "Bluejay has no references; negation is `not`, and inequality is `<>`"
_LONGEST_QUOTED = 200
_ASCII_HINTS = {
    '"': _NO_STRINGS,
    "'": "to be polymorphic, take the type as a parameter, as in `let id (type a) (x : a) : a = x`",
    "#": "a comment is written `(* like this *)`; `#` starts one only in the 2024 dialect",
    "!": _NO_MUTATION,
    "@": "to join two lists, write `List.append a b`",
    "^": _NO_STRINGS,
    "\\": "a function is written `fun x -> ...`",
}
# What word processors and typesetters make of ASCII: the characters, their name, the original.
_LOOKALIKES = (
    ("\u2018", "a curly quote", "` (a backtick) before a constructor, or a straight '"),
    ("\u2019\u201a\u201b", "a curly quote", "a straight ', or ` (a backtick) before a constructor"),
    ("\u201c\u201d\u201e", "a curly quote", 'a straight "'),
    ("\u2212", "a typographic minus", "`-`"),
    ("\u2010\u2011\u2012\u2013\u2014\u2015", "a typographic dash", "`-` for a minus"),
    ("\u2192\u27f6", "a typographic arrow", "`->`"),
    ("\u2264", "a typographic comparison", "`<=`"),
    ("\u2265", "a typographic comparison", "`>=`"),
    ("\u2260", "a typographic comparison", "`<>`"),
    ("\u00d7\u2217\u22c5\u00b7", "a typographic multiplication sign", "`*`"),
    ("\u2223\u00a6", "a typographic bar", "`|`"),
    ("\u00b4\u02cb", "an accent", "` (a backtick) before a constructor"),
)


def stray_character(text: str, offset: int) -> InvalidSource:
    character = text[offset]
    span = (offset, offset + 1)
    if character.isascii() and character.isprintable():
        message = f"unexpected character `{character}`"
        return InvalidSource("syntax", message, span, _ASCII_HINTS.get(character))
    what, hint = _describe(character)
    code_point = f"U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip()
    return InvalidSource("encoding", f"found {what} ({code_point})", span, hint)


def stray_quote(text: str, offset: int) -> InvalidSource:
    """For a single quote that starts no character literal."""
    inside, closer, _ = (
        text[offset + 1 : offset + _LONGEST_QUOTED].partition("\n")[0].partition("'")
    )
    span = (offset, offset + 1)
    is_type_variable = inside[:1].isalpha() and (not closer or not inside[1:2].isalnum())
    if is_type_variable:
        return stray_character(text, offset)
    hint = "a character is written as `'a'` or `'\\''`, and a string in double quotes"
    return InvalidSource("syntax", "expected one character between single quotes", span, hint)


def _describe(character: str) -> tuple[str, str]:
    for characters, what, original in _LOOKALIKES:
        if character in characters:
            return what, f"text pasted from a PDF or a word processor has these; type {original}"
    category = unicodedata.category(character)
    if character == "\ufffd" or category == "Cs":
        return "bytes that are not text in the file's encoding", "save the file as UTF-8"
    if category == "Cc":
        return "a control character", "delete it"
    if category == "Cf":
        return "an invisible character", "delete it"
    plain = unicodedata.normalize("NFKC", character)
    if plain.isascii():
        return f"a typographic form of `{plain}`", f"type `{plain}`"
    return "a character outside ASCII", "only a string or a comment may hold such a character"
