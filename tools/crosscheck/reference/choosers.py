"""What answers a run's choices: a list of answers, or chance with a hint."""

import math
import re
from collections import deque
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from tools.crosscheck.reference.run import CHARACTERS, INTEGERS, Fork
from tools.crosscheck.reference.values import is_character

_TOKEN = re.compile(
    r""""(?:\\.|[^"\\])*"|'(?:\\[^']+|.)'|\[\]|[\[\]{};]|`\w+|(?<![\w-])-?\d+|\btrue\b|\bfalse\b"""
)
_ESCAPE = re.compile(r"\\u\{(\w+)\}|\\(.)")


class Follower:
    """Makes the given choices, and after them always takes the first option."""

    goes_on_after_a_check = False
    patience = math.inf

    def __init__(self, prefix: list[Any]) -> None:
        self._prefix = iter(prefix)

    def pick(self, options: Sequence[Any]) -> Any:
        return next(self._prefix, options[0])


class Sampler:
    goes_on_after_a_check = True

    def __init__(self, random: Random, script: list[Any]) -> None:
        self._random = random
        self._numbers = [each for each in script if type(each) is int] or INTEGERS
        self._script = deque(script[random.choice((0, random.randint(0, len(script)))) :])
        self._obedience = random.choice((1, 0.9, 0.5, 0))
        self._diligence = random.choice((1, 1, 0.9, 0.6, 0.2))
        self.patience = random.choice((math.inf, math.inf, 100, 400))
        self._checks_left = random.choice((-1, -1, random.randint(2, 16)))
        """Some runs skip every check from some point on, in case those checks never end."""

    def pick(self, options: Sequence[Any]) -> Any:
        random = self._random
        if options[0] is Fork.CHECK:
            if self._checks_left == 0 or random.random() > self._diligence:
                return Fork.SKIP
            self._checks_left -= 1
            return Fork.CHECK
        if self._script and random.random() < self._obedience:
            next_up = self._script[0]
            is_kind = type(next_up) is type(options[0]) and type(options) is not range
            is_number = options is INTEGERS or (options is CHARACTERS and is_character(next_up))
            if is_kind and (is_number or next_up in options):
                return self._script.popleft()
        if options is CHARACTERS and is_character(code := random.choice(self._numbers)):
            return random.choice((code, random.choice(options)))
        if options is INTEGERS and random.random() < 0.6:
            return random.choice(self._numbers) + random.choice((0, 0, 0, 0, 1, -1))
        return random.choice(options)


def choices_in(text: str) -> Iterator[Any]:
    """The choices that would generate the values in a text: `[7]` is `::`, 7, `[]`."""
    brackets = []
    for token in _TOKEN.findall(text):
        if token[0] in "\"'":
            codes = [ord(each) for each in _ESCAPE.sub(_unescaped, token[1:-1])]
            listed = [choice for code in codes for choice in ("::", code)]
            yield from [*listed, "[]"] if token[0] == '"' else codes
            continue
        if token in "[{":
            brackets.append(token)
        innermost = brackets[-1] if brackets else ""
        if token in "]}" and brackets:
            brackets.pop()
        if token in ("[", ";") and innermost == "[":
            yield "::"
        elif token in ("[]", "]"):
            yield "[]"
        elif token in ("true", "false"):
            yield token == "true"
        elif token.startswith("`"):
            yield token[1:]
        elif token[-1].isdigit():
            yield int(token)


def _unescaped(escape: re.Match[str]) -> str:
    code, letter = escape.groups()
    return chr(int(code, 16)) if code else {"n": "\n", "t": "\t", "r": "\r"}.get(letter, letter)
