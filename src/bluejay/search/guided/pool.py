"""For each thing that the program has been seen to do, the smallest input that makes it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Set
from itertools import pairwise, repeat
from typing import TYPE_CHECKING

from bluejay.runtime.coverage import ARM_MASK
from bluejay.search.guided.genes import Seed

if TYPE_CHECKING:
    from random import Random

_MOST_WEIGHT = 200_000
"""Features, plus the genes of the seeds that hold them."""
_MOST_REMEMBERED = 50_000
_WIDEST_GAP_BITS = 10
_UNHELD = float("inf")
_LEAGUE_WEIGHTS = (3, 3, 1, 1, 0.5)
_RIVALS = (2, 5, 12)
_RARITY_EXPONENT = -0.7
_ANY_RUN = 0


class _League:
    """Features of one sort, so that a sort with few members is not lost among the others."""

    def __init__(self) -> None:
        self.features: list[int] = []
        self.holders: dict[int, Seed] = {}
        self.sizes: dict[int, float] = {}
        self.hits: Counter[int] = Counter()

    def won(self, features: set[int], size: float) -> list[int]:
        if len(self.hits) > 2 * _MOST_WEIGHT:
            self.hits = Counter({feature: self.hits[feature] for feature in self.features})
        self.hits.update(features)
        if max(map(self.sizes.get, features, repeat(_UNHELD)), default=0) <= size:
            return []
        return [feature for feature in features if self.sizes.get(feature, _UNHELD) > size]


class Pool:
    """Holds five sorts of feature.

    They are: an arm taken; a turn, which is an arm in a function called from one place; two turns
    in a row; about how often a turn was taken; and about how far a comparison missed.
    """

    def __init__(self, random: Random) -> None:
        self.random = random
        self.nearest: Seed | None = None
        """The last input to bring a comparison nearer to turning than any before it."""
        self._leagues = [_League() for _ in _LEAGUE_WEIGHTS]
        self._weight = 0
        self._routes: dict[int, float] = {}
        """The least size of input seen to take each whole sequence of turns, by its hash."""
        self._gaps: set[tuple[int, int]] = set()
        self._least_gaps: dict[tuple[int, bool], int] = {}

    def __bool__(self) -> bool:
        return self.smallest is not None

    @property
    def smallest(self) -> Seed | None:
        return self._leagues[0].holders.get(_ANY_RUN)

    def offer(
        self, turns: list[int], gaps: set[tuple[int, int]], size: float, make: Callable[[], Seed]
    ) -> Seed | None:
        """Keeps an input, and gives its seed, if its run did anything new or with less."""
        rough_gaps, is_nearer = self._misses(gaps)
        route = hash(tuple(turns))
        if self._routes.get(route, _UNHELD) <= size and not (is_nearer or rough_gaps):
            return None
        if len(self._routes) > _MOST_REMEMBERED:
            self._routes.clear()
        self._routes[route] = size
        counts = Counter(turns)
        features: tuple[set[int], ...] = (
            {_ANY_RUN, *map(ARM_MASK.__and__, counts)},
            set(counts),
            set(map(hash, pairwise(turns))),
            set(map(hash, zip(counts, map(int.bit_length, counts.values()), strict=True))),
            rough_gaps,
        )
        wins = [
            league.won(each, size) for league, each in zip(self._leagues, features, strict=True)
        ]
        if not (is_nearer or any(wins)):
            return None
        seed = make()
        self.nearest = seed if is_nearer else self.nearest
        for league, won in zip(self._leagues, wins, strict=True):
            for feature in sorted(won):
                self._award(league, feature, seed, size)
        return seed

    def pick(self) -> Seed:
        """The holder of a feature, more likely one that few runs have had."""
        random = self.random
        league = random.choices(self._leagues, _LEAGUE_WEIGHTS)[0]
        league = league if league.features else self._leagues[0]
        rivals = random.choices(league.features, k=random.choice(_RIVALS))
        feature = min(rivals, key=lambda rival: (league.hits[rival] + 5) * league.sizes[rival])
        league.hits[feature] += 1
        return league.holders[feature]

    def rarity(self, arms: Set[int]) -> float:
        """Higher for more arms, and for those that fewer runs take."""
        hits = self._leagues[0].hits
        return float(sum(max(1, hits[arm]) ** _RARITY_EXPONENT for arm in sorted(arms)))

    def _award(self, league: _League, feature: int, seed: Seed, size: float) -> None:
        loser = league.holders.get(feature)
        if self._weight > _MOST_WEIGHT and league is not self._leagues[0]:
            return
        if loser is None:
            league.features.append(feature)
            self._weight += 1
        else:
            loser.titles -= 1
            self._weight -= 0 if loser.titles else loser.gene.size
        self._weight += 0 if seed.titles else seed.gene.size
        seed.titles += 1
        league.holders[feature], league.sizes[feature] = seed, size

    def _misses(self, gaps: set[tuple[int, int]]) -> tuple[set[int], bool]:
        if len(self._gaps) > _MOST_REMEMBERED:
            self._gaps.clear()
        rough: set[int] = set()
        is_nearer = False
        for place, gap in gaps - self._gaps:
            bits = min(gap.bit_length(), _WIDEST_GAP_BITS)
            rough.add(hash((place, gap > 0, bits)))
            side = (place, gap > 0)
            if 0 < abs(gap) < self._least_gaps.get(side, _UNHELD):
                self._least_gaps[side] = abs(gap)
                is_nearer = True
        self._gaps |= gaps
        return rough, is_nearer
