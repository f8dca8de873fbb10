"""Programs with one operator, constant, variable, field or constructor changed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from bluejay.syntax.decode import decode
from bluejay.syntax.lexer import INTEGER, NAME, Tokens
from bluejay.syntax.parser import parse
from bluejay.syntax.source import InvalidSource

_FAMILIES = (
    ("+", "-", "*", "/", "%"),
    ("==", "<>", "<", "<=", ">", ">="),
    ("!=", "=="),
    ("&&", "||"),
    ("and", "or", "xor"),
    ("true", "false"),
    ("int", "bool"),
    ("->", "-->"),
    ("assert", "assume"),
)


class Mutation(NamedTuple):
    kind: str
    start: int
    end: int
    replacement: str

    def apply(self, text: str) -> str:
        return text[: self.start] + self.replacement + text[self.end :]

    def describe(self, text: str) -> str:
        line, column = decode(text).position(self.start)
        return (
            f"{line}:{column}: {self.kind} `{text[self.start : self.end]}` to `{self.replacement}`"
        )


def mutations(text: str) -> list[list[Mutation]]:
    """The changes that each token allows. A few of them give text that does not parse."""
    tokens = Tokens(text, parse(decode(text)).dialect)
    words = [text[start:end] for start, end in zip(tokens.starts, tokens.ends, strict=True)]
    roles = [_role(tokens.kinds, index) for index in range(len(words))]
    names: defaultdict[str, set[str]] = defaultdict(set)
    for role, name in zip(roles, words, strict=True):
        if role in ("field", "constructor"):
            names[role].add(name)

    def replacements(index: int) -> Iterator[str]:
        role, word = roles[index], words[index]
        if role == "variable":
            # A name from just above is likely to be in scope.
            nearby = range(max(0, index - 40), index)
            yield from sorted({words[other] for other in nearby if roles[other] == role})
        elif role in names:
            yield from sorted(names[role])
        elif tokens.kinds[index] == INTEGER:
            yield from dict.fromkeys((str(int(word) + 1), f"({word} - 1)", "0", "true"))
        else:
            yield from (other for family in _FAMILIES if word in family for other in family)

    sites = [
        [
            Mutation(roles[index], tokens.starts[index], tokens.ends[index], replacement)
            for replacement in replacements(index)
            if replacement != word
        ]
        for index, word in enumerate(words)
        if roles[index]
    ]
    return [site for site in sites if site]


def parses(text: str) -> bool:
    try:
        parse(decode(text))
    except InvalidSource:
        return False
    return True


def _role(kinds: list[str], index: int) -> str:
    """What the token is, or nothing if it is to stay as it is."""
    kind, before = kinds[index], kinds[index - 1]
    if kind in (INTEGER, "true", "false", "int", "bool"):
        return "constant"
    if kind != NAME:
        return "operator"
    if before in ("`", "``"):
        return "constructor"
    if before in ("{", "{:", ";", ",", "val") and kinds[index + 1] in ("=", ":"):
        return "field"
    if before == "." and kinds[max(0, index - 3)] not in ("mu", "Mu"):
        return "field"
    return "" if before in ("let", "rec") or kinds[index + 1] == ":" else "variable"
