"""Feeds results back as arguments: the way to large values that keep a strict invariant."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, NamedTuple

from bluejay.search.guided.genes import BLANK, Gene, follow
from bluejay.search.replay import keys_to

if TYPE_CHECKING:
    from random import Random

    from bluejay.search.guided.harvest import Harvest
    from bluejay.search.problem import Problem

_MOST_KEPT = 200
_USUAL_LIMITS = (30, 60, 120, 250, 500)


class Recipe(NamedTuple):
    """A way to call a function: the run that did, and the place and kind of each argument."""

    problem: Problem
    gene: Gene
    arguments: tuple[tuple[tuple[Hashable, ...], Hashable], ...]


class Stock:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.recipes: list[Recipe] = []
        self._known: set[Hashable] = set()
        self._kept: dict[Hashable, list[Gene]] = {}
        self._latest: dict[Hashable, Gene] = {}
        self._limit = _USUAL_LIMITS[0]
        """The size at which the value that is being grown is put aside for a small one."""
        self._favourite: Recipe | None = None

    def learn(self, problem: Problem, gene: Gene, harvest: Harvest) -> None:
        arguments = tuple((keys_to(site), kind) for site, kind in harvest.arguments.items())
        if arguments and (problem, arguments) not in self._known and len(self._known) < _MOST_KEPT:
            self._known.add((problem, arguments))
            self.recipes.append(Recipe(problem, gene, arguments))

    def keep(self, kind: Hashable, gene: Gene) -> None:
        kept = self._kept.setdefault(kind, [])
        if len(kept) < _MOST_KEPT:
            kept.append(gene)
        else:
            kept[self.random.randrange(1, _MOST_KEPT)] = gene
        self._latest[kind] = gene
        if gene.size > self._limit or self.random.random() < 0.02:
            self._limit = self.random.choice(_USUAL_LIMITS)
            self._latest[kind] = kept[0] if self._coin() else self._smallish(kept)
            self._favourite = None

    def serve(self) -> tuple[Problem, Gene] | None:
        """A call on earlier results, with its other arguments left to chance."""
        usable = [
            recipe
            for recipe in self.recipes
            if any(kind in self._kept for _, kind in recipe.arguments)
        ]
        if not usable:
            return None
        # Staying with one function for a while lets `insert` outrun `remove`.
        self._favourite = self._favourite or self.random.choice(usable)
        recipe = self._favourite if self._coin() else self.random.choice(usable)
        gene, served = recipe.gene, set()
        for keys, kind in self.random.sample(recipe.arguments, len(recipe.arguments)):
            part = self._latest.get(kind, BLANK)
            if kind in served and kind in self._kept:
                kept = self._kept[kind]
                part = self.random.choice((BLANK, self._smallish(kept), self.random.choice(kept)))
            served.add(kind)
            gene = follow(gene, keys).replaced(part)
        return recipe.problem, gene

    def _smallish(self, kept: list[Gene]) -> Gene:
        return min(self.random.choices(kept, k=3), key=lambda gene: gene.size)

    def _coin(self) -> bool:
        return self.random.random() < 0.5
