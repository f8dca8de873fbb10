"""Integers of any size to and from decimal, whatever the interpreter's limit on digits is."""

from __future__ import annotations

# The interpreter's limit cannot be set below 640 digits.
_SAFE_DIGITS = 600
_SAFE_BITS = 1990


def parse_integer(text: str) -> int:
    """The value of decimal digits with an optional sign. Raises `ValueError` for other text."""
    digits = text[1:] if text.startswith(("-", "+")) else text
    if not (digits.isascii() and digits.isdigit()):
        raise ValueError(f"not an integer: {text[:40]!r}")
    return -_value(digits) if text[0] == "-" else _value(digits)


def _value(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    low = len(digits) // 2
    scale: int = 10**low
    return _value(digits[:-low]) * scale + _value(digits[-low:])


def format_integer(value: int) -> str:
    if value.bit_length() <= _SAFE_BITS:
        return str(value)
    if value < 0:
        return "-" + format_integer(-value)
    low_digits = value.bit_length() * 3 // 20
    high, low = divmod(value, 10**low_digits)
    return format_integer(high) + format_integer(low).zfill(low_digits)
