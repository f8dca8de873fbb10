"""The integers and strings that are worth trying as inputs."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from bluejay.analysis.scoping import Scopes

if TYPE_CHECKING:
    from random import Random

    from bluejay.search.problem import Problem

_MOST_STATEMENTS = 100
_MOST_CONSTANTS = 200
"""More misses no constant of a large program; fewer tries each of them more often."""
PRINTABLE = range(ord(" "), ord("~") + 1)


class Constants(NamedTuple):
    integers: tuple[int, ...] = (0,)
    strings: tuple[str, ...] = ()

    def character(self, random: Random) -> int:
        """A code point. It is printable ASCII, unless a string of the program has another."""
        roll = random.random()
        if roll < 0.4 and self.strings:
            return ord(random.choice(random.choice(self.strings)))
        # A character literal is an integer.
        if roll < 0.6 and (code := random.choice(self.integers)) in PRINTABLE:
            return code
        return random.choice(b"aab" if roll < 0.85 else PRINTABLE)


def constants_of(problem: Problem) -> Constants:
    """Those written in a declaration and what it uses, and those that its uses evaluated to."""
    outline, scopes = problem.top.outline, Scopes()
    waiting = [problem.declaration.statement]
    for index in waiting:
        scopes.free(outline.statements[index])
        values = [declared.value for declared in problem.top.kept(index)]
        scopes.constants.update((value, None) for value in values if type(value) is int)
        for used in outline.uses[index].values():
            if len(waiting) < _MOST_STATEMENTS and used.statement not in waiting:
                waiting.append(used.statement)
    integers, strings = tuple(scopes.constants), tuple(filter(None, scopes.strings))
    return Constants(integers[:_MOST_CONSTANTS] or (0,), strings[:_MOST_CONSTANTS])
