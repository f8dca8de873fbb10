"""Puts whole inputs inside others, and learns in which places that is worth doing."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bluejay.search.guided.genes import BLANK, levelled

if TYPE_CHECKING:
    from random import Random

    from bluejay.search.guided.genes import Gene, Locus, Seed
    from bluejay.search.guided.mutations import Mutator
    from bluejay.search.pool import Pool

_MOST_SETTINGS = 500
_AS_IT_IS = 0.8
_RIVALS = 6
_EXPLORING = 0.15


class Setting:
    """An input with a hole.

    A good one makes the program do more with what fills it, as `(fun x -> _) 0` makes an
    interpreter substitute into a term that it would otherwise only evaluate.
    """

    def __init__(self, host: Seed, hole: Locus) -> None:
        self.host = host
        self.hole = hole
        frame = hole.replaced(BLANK)
        self.digest, self.size = frame.digest, frame.size
        self.tries = 0
        self.gain = 0.0

    def worth(self) -> float:
        return self.gain / (self.tries + 2) / self.size

    def fillings(self, guest: Seed, mutator: Mutator) -> Iterator[Gene]:
        """The whole guest; then a form of it whose leaves may refer to what surrounds them."""
        random = mutator.random
        found = guest.anatomy.by_kind.get(self.hole.gene.kind)
        if not found:
            return
        if random.random() < _AS_IT_IS:
            yield self.hole.replaced(found[0].gene)
        part = (found[0] if random.random() < 0.6 else random.choice(found[:3])).gene
        part = mutator.flood(part) if random.random() < 0.6 else part
        yield self.hole.replaced(part if random.random() < 0.8 else levelled(part, 1))


class Settings:
    def __init__(self, random: Random, pool: Pool[Seed]) -> None:
        self.random = random
        self.pool = pool
        self._known: dict[int, Setting] = {}

    def pick(self) -> Setting | None:
        random = self.random
        if random.random() > _EXPLORING:
            rivals = random.choices(list(self._known.values()), k=_RIVALS) if self._known else []
            return max(rivals, key=Setting.worth, default=None)
        host = self.pool.pick()
        holes = host.anatomy.constructors[1:]
        if not holes:
            return None
        setting = Setting(host, random.choice(holes))
        return self._known.get(setting.digest, setting)

    def judge(self, setting: Setting, guest: Seed, arms: frozenset[int]) -> None:
        """`arms` are those that the filled setting took, if it was valid."""
        gain = self.pool.rarity(arms - guest.arms - setting.host.arms)
        if gain and setting.digest not in self._known:
            if len(self._known) == _MOST_SETTINGS:
                del self._known[min(self._known.values(), key=Setting.worth).digest]
            self._known[setting.digest] = setting
        setting.tries += 1
        setting.gain += gain
