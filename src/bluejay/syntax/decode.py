"""Bytes as people save them, to text."""

from __future__ import annotations

from bluejay.syntax.limits import MAX_FILE_SIZE
from bluejay.syntax.source import Source

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (b"\xff\xfe\0\0", "utf-32-le"),
    (b"\0\0\xfe\xff", "utf-32-be"),
    (b"\xff\xfe", "utf-16-le"),
    (b"\xfe\xff", "utf-16-be"),
)


def decode(data: bytes | str) -> Source:
    """Never fails: the parser reports text that is binary or too large."""
    if len(data) > MAX_FILE_SIZE:
        head = data[: MAX_FILE_SIZE + 1]
        text = head if isinstance(head, str) else head.decode("latin-1")
        return Source(text.replace("\r", "\n"))
    text, is_garbled = (data, False) if isinstance(data, str) else _text_of(data)
    return Source(text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), is_garbled)


def _text_of(data: bytes) -> tuple[str, bool]:
    """The text, and whether some of it is a guess."""
    encoding = _wide_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError:
        if encoding is not None:
            return data.decode(encoding, "replace"), True
    windows_1252 = {
        0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
    }
    text = data.decode(errors="surrogateescape").translate(windows_1252)
    has_some_utf_8 = len(text) < len(data)
    return text, has_some_utf_8 or "\ufffd" in text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zeros that pad a first character that is ASCII."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if 0 in data[:2]:
        for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
            start = data[:8].decode(encoding, "replace")[:2]
            if start.isascii() and "\0" not in start:
                return encoding
    return None
