"""The oracle of a random run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from bluejay.runtime.oracle import Oracle
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.strings import SIMPLEST_CHARACTER, CharType

if TYPE_CHECKING:
    from random import Random

    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Plan, Site
    from bluejay.runtime.types.base import Type
    from bluejay.search.constants import Constants
    from bluejay.smt.terms import SymBool, SymInt

_SIDE_CHECKS_ALWAYS_VISITED = 30
_EDGES = (0, 1, -1, 2**31 - 1, -(2**31), 2**63)
_EAGERNESS = (0.6, 0.75, 0.9, 1.0)
_NUDGES = (0, 0, 1, -1)
_LITERAL_CHANCE = 0.3
"""More matches the keywords of a parser sooner; less tries more strings that it does not name."""


class Sampler(Oracle):
    """Draws values of about `size` constructors, and favours edges and given constants.

    Each run has habits of its own. Values that share a habit (few kinds of constructor, integers
    that only rise) reach what evenly mixed ones almost never do.
    """

    def __init__(self, random: Random, size: int, constants: Constants) -> None:
        self.random = random
        self.size = size
        self.spread = size
        """How far from zero most integers lie."""
        self.constants = constants
        self.plan: Plan = {}
        self.thorough = True
        """Whether every side check ran to its end."""
        self.integers: list[int] = []
        """Those given so far, which later ones often repeat."""
        self._room = size
        self._side_checks = 0
        habit = random.getrandbits(32)
        self._eagerness = _EAGERNESS[habit & 3]
        self._tame = habit >> 2 & 3 != 0
        self._trend = {0: 1, 1: -1}.get(habit >> 4 & 15, 0)
        self._echoes = habit >> 8 & 3 < (1 if size else 3)
        self._shunned = habit >> 11 if habit >> 10 & 1 else 0

    def integer(self, site: Site) -> int | SymInt:
        if site not in self.plan:
            site.keep()
            self.plan[site] = self.any_integer()
        self.integers.append(self.plan[site])
        return self.plan[site]

    def character(self, site: Site) -> int | SymInt:
        if site not in self.plan:
            site.keep()
            self.plan[site] = self.constants.character(self.random) - SIMPLEST_CHARACTER
        return self.integer(site)

    def boolean(self, site: Site) -> bool | SymBool:
        site.keep()
        return bool(self.plan.setdefault(site, self.random.getrandbits(1)))

    def choose(self, site: Site, options: Sequence[int], source: Type) -> int:
        if site not in self.plan and self.constants.strings and _is_string(source):
            self._plan_a_literal(site)
        planned = self.plan.get(site)
        if planned is None or planned not in options:
            site.keep()
            planned = self.plan[site] = self._any_option(options)
        return planned

    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        self._side_checks += 1
        visits = self._side_checks <= _SIDE_CHECKS_ALWAYS_VISITED or self.random.random() < 0.2
        room, self._room = self._room, self.size
        if not (visits and machine.excursion(site, check, machine.fuel_left() // 2)):
            self.thorough = False
        self._room = room

    def any_integer(self) -> int:
        random, roll = self.random, self.random.random()
        if self._trend and self.integers:
            return self.integers[-1] + self._trend * (1 + int(roll * 3))
        if self._echoes and roll < 0.9:
            return random.choice(self.integers) if self.integers else 0
        if roll < 0.2 and self.integers:
            return random.choice(self.integers) + _NUDGES[random.getrandbits(2)]
        if roll < 0.35:
            return random.choice(self.constants.integers) + _NUDGES[random.getrandbits(2)]
        if roll < 0.6:
            return int(random.random() * (self.spread + 1))
        if roll < 0.9 or self._tame:
            return int(random.random() * (2 * self.spread + 1)) - self.spread
        if roll < 0.93:
            return random.choice(_EDGES)
        return random.choice((1, -1)) * random.getrandbits(random.randint(4, 20))

    def _plan_a_literal(self, site: Site) -> None:
        """Now and then the string from here on begins with one of the program's, or is one."""
        if self.random.random() < _LITERAL_CHANCE:
            for letter in self.random.choice(self.constants.strings):
                self.plan[site], self.plan[site.child(0)] = 1, ord(letter) - SIMPLEST_CHARACTER
                site = site.child(1)
            if self.random.random() < 0.5:
                self.plan[site] = 0

    def _any_option(self, options: Sequence[int]) -> int:
        random = self.random.random
        self._room -= 1
        if self._room >= 0 and len(options) > 1 and random() < self._eagerness:
            pool = options[1:]
        elif self._room < -self.size or random() < 0.7:
            return options[0]
        else:
            pool = options
        if self._shunned and len(options) > 2:
            pool = [option for option in pool if not self._shunned >> option & 1] or options
        return pool[int(random() * len(pool))]


def _is_string(source: Type) -> bool:
    return isinstance(source, ListType) and isinstance(source.item, CharType)
