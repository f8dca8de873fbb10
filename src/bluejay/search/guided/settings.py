"""Puts whole inputs inside others, and learns in which places that is worth doing."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from random import Random

    from bluejay.search.guided.genes import Gene, Locus, Seed
    from bluejay.search.guided.pool import Pool

_MOST_SETTINGS = 500
_RIVALS = 6
_EXPLORING = 0.3


class Setting:
    """An input with a hole.

    A good one makes the program do more with what fills it, as `(fun x -> _) 0` makes an
    interpreter substitute into a term that it would otherwise only evaluate.
    """

    def __init__(self, host: Seed, hole: Locus) -> None:
        self.host = host
        self.hole = hole
        self.tries = 0
        self.gain = 0.0

    def worth(self) -> float:
        return self.gain / (self.tries + 2) / self.host.gene.size

    def filled(self, guest: Seed) -> Gene | None:
        found = guest.anatomy.by_kind.get(self.hole.gene.kind)
        return self.hole.replaced(found[0].gene) if found else None


class Settings:
    def __init__(self, random: Random, pool: Pool) -> None:
        self.random = random
        self.pool = pool
        self._good: list[Setting] = []

    def pick(self) -> Setting | None:
        random = self.random
        if random.random() > _EXPLORING:
            rivals = random.choices(self._good, k=_RIVALS) if self._good else []
            return max(rivals, key=Setting.worth, default=None)
        host = self.pool.pick()
        holes = host.anatomy.constructors[1:]
        return Setting(host, random.choice(holes)) if holes else None

    def judge(self, setting: Setting, guest: Seed, arms: frozenset[int]) -> None:
        """`arms` are those that the filled setting took, if it was valid."""
        gain = self.pool.rarity(arms - guest.arms - setting.host.arms)
        if gain and not setting.tries:
            if len(self._good) == _MOST_SETTINGS:
                self._good.remove(min(self._good, key=Setting.worth))
            self._good.append(setting)
        setting.tries += 1
        setting.gain += gain
