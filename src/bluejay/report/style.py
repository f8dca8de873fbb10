"""What a terminal can show: colour, its character set, and never a control character."""

from __future__ import annotations

RED = "1;31"
GREEN = "1;32"
YELLOW = "1;33"
BLUE = "1;34"
BOLD = "1"
DIM = "2"


class Style:
    def __init__(self, *, colour: bool = False, encoding: str = "utf-8") -> None:
        self._colour = colour
        self._encoding = encoding

    def paint(self, text: str, colour: str) -> str:
        shown = self.printable(text)
        return f"\x1b[{colour}m{shown}\x1b[0m" if self._colour and shown else shown

    def printable(self, text: str) -> str:
        """The text on one line, with an escape for each character that cannot be shown."""
        if text.isascii() and text.isprintable():
            return text
        return "".join(map(self._character, text))

    def pastable(self, code: str) -> str:
        """Bluejay code, with Bluejay's own escape for each character that the encoding lacks."""
        if code.isascii():
            return code
        return "".join(
            each if each.encode(self._encoding, "ignore") else f"\\u{{{ord(each):X}}}"
            for each in code
        )

    def _character(self, character: str) -> str:
        if character.isprintable():
            return character.encode(self._encoding, "backslashreplace").decode(self._encoding)
        if character == "\xa0":
            return " "
        return character.encode("unicode_escape").decode("ascii")


def display_width(text: str) -> int:
    """The terminal columns that printable text takes."""
    if text.isascii():
        return len(text)
    import unicodedata

    return sum(
        2 if unicodedata.east_asian_width(character) in ("W", "F") else 1
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me")
    )
