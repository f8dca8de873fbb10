"""For each thing that the program has been seen to do, the smallest input that makes it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Set
from itertools import pairwise, repeat
from math import sqrt
from typing import TYPE_CHECKING, Generic, TypeVar

from bluejay.search.coverage import ARM_MASK

if TYPE_CHECKING:
    from random import Random

_MOST_WEIGHT = 200_000
"""Features, plus the genes of the seeds that hold them."""
_MOST_REMEMBERED = 50_000
_WIDEST_GAP_BITS = 10
_UNHELD = float("inf")
_LEAGUE_WEIGHTS = (2, 5, 0.4, 0.5, 0.5)
_RIVALS = (1, 3, 6)
_RARITY_EXPONENT = 1.5
_ANY_RUN = 0
_WORK_PER_ROUTE = 20


class Entry:
    """An input that is worth changing further."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.picks = 0
        self.titles = 0
        """How many features it is the smallest input for."""


Seed = TypeVar("Seed", bound=Entry)


class _League(Generic[Seed]):
    """Features of one sort, so that a sort with few members is not lost among the others."""

    def __init__(self) -> None:
        self.features: list[int] = []
        self.holders: dict[int, Seed] = {}
        self.sizes: dict[int, float] = {}
        self.hits: Counter[int] = Counter()

    def wear(self, feature: int) -> float:
        """Low for a rare feature with a small holder that has seldom been picked."""
        return (
            (self.hits[feature] + 5) * self.sizes[feature] * sqrt(self.holders[feature].picks + 5)
        )

    def won(self, features: set[int], size: float) -> list[int]:
        if len(self.hits) > 2 * _MOST_WEIGHT:
            self.hits = Counter({feature: self.hits[feature] for feature in self.features})
        self.hits.update(features)
        if max(map(self.sizes.get, features, repeat(_UNHELD)), default=0) <= size:
            return []
        return [feature for feature in features if self.sizes.get(feature, _UNHELD) > size]


class Pool(Generic[Seed]):
    """Holds five sorts of feature.

    They are: an arm taken; a turn, which is an arm in a function called from one place; two turns
    in a row; about how often a turn was taken; and about how far a comparison missed.
    """

    def __init__(self, random: Random) -> None:
        self.random = random
        self.nearest: dict[int, Seed] = {}
        """For each comparison whose operands have never met or crossed, the nearest miss."""
        self._leagues: list[_League[Seed]] = [_League() for _ in _LEAGUE_WEIGHTS]
        self._weight = self._work = 0
        self._routes: dict[int, float] = {}
        """The least size of input seen to take each whole sequence of turns, by its hash."""
        self._gaps: set[tuple[int, int]] = set()
        self._least_gaps: dict[int, int] = {}

    def __bool__(self) -> bool:
        return self.smallest is not None

    @property
    def smallest(self) -> Seed | None:
        return self._leagues[0].holders.get(_ANY_RUN)

    @property
    def arms(self) -> int:
        """How many different arms have been taken."""
        return len(self._leagues[0].features)

    @property
    def breadth(self) -> int:
        """How many different turns have been taken."""
        return len(self._leagues[1].features)

    def offer(
        self, turns: list[int], gaps: set[tuple[int, int]], size: float, make: Callable[[], Seed]
    ) -> Seed | None:
        """Keeps an input, and gives its seed, if its run did anything new or with less."""
        rough_gaps, nearer = self._misses(gaps)
        route = hash(tuple(turns))
        if self._routes.get(route, _UNHELD) <= size and not (nearer or rough_gaps):
            return None
        if len(self._routes) > _MOST_REMEMBERED:
            self._routes.clear()
        self._routes[route] = size
        counts = Counter(turns)
        self._work += _WORK_PER_ROUTE + len(counts) + len(turns) // 8 + len(gaps) // 4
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
        if not (nearer or any(wins)):
            return None
        seed = make()
        self.nearest.update(dict.fromkeys(nearer, seed))
        for league, won in zip(self._leagues, wins, strict=True):
            for feature in sorted(won):
                self._award(league, feature, seed, size)
        return seed

    def take_work(self) -> int:
        """What the offers have cost since the last call."""
        work, self._work = self._work, 0
        return work

    def pick(self) -> Seed:
        """The holder of a feature, more likely one that few runs have had."""
        random = self.random
        league = random.choices(self._leagues, _LEAGUE_WEIGHTS)[0]
        league = league if league.features else self._leagues[0]
        rivals = random.choices(league.features, k=random.choice(_RIVALS))
        seed = league.holders[min(rivals, key=league.wear)]
        seed.picks += 1
        return seed

    def rarity(self, arms: Set[int]) -> float:
        """Higher for more arms, and for those that fewer runs take."""
        hits = self._leagues[0].hits
        odds = [hits[_ANY_RUN] / (hits[arm] + 5) for arm in sorted(arms)]
        return float(sum(each**_RARITY_EXPONENT for each in odds))

    def _award(self, league: _League[Seed], feature: int, seed: Seed, size: float) -> None:
        loser = league.holders.get(feature)
        if self._weight > _MOST_WEIGHT and league is not self._leagues[0]:
            return
        if loser is None:
            league.features.append(feature)
            self._weight += 1
        else:
            loser.titles -= 1
            self._weight -= 0 if loser.titles else loser.size
        self._weight += 0 if seed.titles else seed.size
        seed.titles += 1
        league.holders[feature], league.sizes[feature] = seed, size

    def _misses(self, gaps: set[tuple[int, int]]) -> tuple[set[int], list[int]]:
        """The rough sizes of the gaps that are new, and the comparisons that came nearer."""
        if len(self._gaps) > _MOST_REMEMBERED:
            self._gaps.clear()
        rough: set[int] = set()
        nearer = set()
        for place, gap in gaps - self._gaps:
            bits = min(gap.bit_length(), _WIDEST_GAP_BITS)
            rough.add(hash((place, gap > 0, bits)))
            least = self._least_gaps.get(place, 2 * gap)
            if gap * least <= 0:
                self._least_gaps[place] = 0
                self.nearest.pop(place, None)
            elif abs(gap) < abs(least):
                self._least_gaps[place] = gap
                nearer.add(place)
        self._gaps |= gaps
        return rough, [place for place in sorted(nearer) if self._least_gaps[place]]
