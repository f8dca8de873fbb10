"""Small changes to an input that keep it a member of its type, predicates apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from typing import TYPE_CHECKING

from bluejay.search.guided.genes import (
    BLANK,
    BOOLEAN,
    FORK,
    INTEGER,
    Anatomy,
    Gene,
    Locus,
    Seed,
    follow,
    levelled,
    offspring,
)

if TYPE_CHECKING:
    from random import Random

Change = Callable[[Locus, Anatomy], Gene]

_LARGEST_FLOODED = 100
_MOST_REDUCED = 20
_TRIES_PER_SUCCESS = 10
_LARGEST_GENE = 30_000


class Mutator:
    """`pick` gives the inputs that parts are borrowed from."""

    def __init__(self, random: Random, pick: Callable[[], Seed]) -> None:
        self.random = random
        self.last: Change = self._regrown
        """The change that was made last."""
        self._pick = pick
        self._frames: dict[Hashable, dict[int | None, Gene]] = {}
        """The smallest value seen with each constructor of each kind."""
        self._uses: Counter[tuple[Hashable, int | None]] = Counter()
        self._placings: Counter[Hashable] = Counter()
        self._changes: dict[Change, float] = {
            self._regrown: 1.5,
            self._extended: 3,
            self._grafted: 4,
            self._least: 1,
            self._unseen: 6,
            self._copied: 1,
            self._hoisted: 0.5,
            self._enclosed: 3,
            self._recombined: 2,
            self._flooded: 3,
            self._repeated: 1,
            self._levelled: 0.5,
        }

    def room(self) -> int:
        """The size at which to draw what the last mutant leaves out."""
        grows = self.last in (self._regrown, self._extended)
        return self.random.choice((1, 2, 3, 5) if grows else (0, 0, 0, 1))

    def study(self, seed: Seed, is_valid: bool) -> None:
        """A constructor's frame comes from an invalid input only until a valid one has it."""
        for locus in seed.anatomy.constructors:
            gene = locus.gene
            self._placings[_placing(locus, gene)] += _TRIES_PER_SUCCESS * is_valid
            frames, name = self._frames.setdefault(gene.kind, {}), (gene.kind, gene.value)
            old = frames.get(gene.value)
            if old is None or (is_valid and (gene.size < old.size or not self._uses[name])):
                frames[gene.value] = gene
            self._uses[name] += is_valid

    def reductions(self, anatomy: Anatomy) -> Iterator[Gene]:
        """Simpler inputs, the boldest first."""
        yield levelled(anatomy.gene)
        for locus in anatomy.constructors[:_MOST_REDUCED]:
            kind = locus.gene.kind
            frames = [gene for gene in self._frames[kind].values() if self._uses[kind, gene.value]]
            least = min(frames, key=lambda gene: gene.size)
            for part in (least, *[slot.gene for slot in offspring(locus.gene)]):
                if part.size < locus.gene.size:
                    yield locus.replaced(part)

    def mutate(self, anatomy: Anatomy, change: Change | None = None) -> Gene:
        random = self.random
        roll = random.random()
        if anatomy.forks and roll < 0.03:
            locus = random.choice(anatomy.forks)
            return locus.replaced(Gene(FORK, 1 - (locus.gene.value or 0), {}))
        if anatomy.scalars and (roll < 0.15 or not anatomy.constructors):
            locus = random.choice(anatomy.scalars)
            return locus.replaced(self._nudged(locus.gene, anatomy))
        if not anatomy.constructors:
            return BLANK
        self.last = change or random.choices(list(self._changes), list(self._changes.values()))[0]
        locus = random.choice(anatomy.constructors)
        if self.last == self._extended:
            locus = anatomy.by_kind[locus.gene.kind][-1]
        elif self._coin(0.3 if self.last in (self._enclosed, self._repeated) else 0.05):
            locus = anatomy.constructors[0]
        part = self.last(locus, anatomy)
        changed = locus.replaced(part)
        if locus.above is not None and self._coin(0.4 if self.last == self._unseen else 0.1):
            # Many predicates want two parts to agree, as the branches of an `if` do in type.
            beside = [key for key, old in locus.above.gene.parts.items() if old.kind == part.kind]
            if len(beside) > 1:
                twin = random.choice([key for key in beside if key != locus.key])
                changed = follow(changed, [*locus.above.keys(), twin]).replaced(part)
        return changed if changed.size <= _LARGEST_GENE else locus.replaced(BLANK)

    def _nudged(self, gene: Gene, anatomy: Anatomy) -> Gene:
        random, value = self.random, gene.value or 0
        if gene.kind == BOOLEAN:
            return Gene(BOOLEAN, int(not value), {})
        roll = random.random()
        if roll < 0.25:
            return BLANK
        if roll < 0.45:
            value = (random.choice(anatomy.scalars).gene.value or 0) + random.choice((0, 0, 1, -1))
        elif roll < 0.65:
            value += random.choice((1, -1))
        elif roll < 0.85:
            step = 1 << random.randint(0, value.bit_length() + 1)
            value += random.choice((1, -1)) * random.randint(1, step)
        else:
            value = random.choice((2 * value, 2 * value + 1, value // 2, -value))
        return Gene(INTEGER, value, {})

    def _donor(self, kind: Hashable) -> Gene:
        """Often a whole argument, which is known to be sound by itself."""
        for _ in range(3):
            found = self._pick().anatomy.by_kind.get(kind)
            if found:
                return (found[0] if self._coin(0.5) else self.random.choice(found)).gene
        return BLANK

    def _frame(self, kind: Hashable) -> Gene:
        """A constructor that few seeds use is hard to place, so it gets more tries."""
        frames = self._frames.get(kind)
        if not frames:
            return BLANK
        floor = 1 + sum(self._uses[kind, value] for value in frames) / len(frames) / 5
        weights = [1 / (self._uses[kind, value] + floor) for value in frames]
        frame = self.random.choices(list(frames.values()), weights)[0]
        return levelled(frame) if self._coin(0.7) else frame

    def _least(self, locus: Locus, anatomy: Anatomy) -> Gene:
        return self._frame(locus.gene.kind)

    def _flooded(self, locus: Locus, anatomy: Anatomy) -> Gene:
        return self.flood(locus.gene)

    def flood(self, top: Gene) -> Gene:
        """With one value in the place of many of its leaves."""
        kind = top.kind
        flood = self._frame(kind) if self._coin(0.7) else self._donor(kind)
        chance = self.random.choice((0.5, 1))

        def flooded(gene: Gene) -> Gene:
            below = offspring(gene)
            if not below:
                return flood if self._coin(chance) else gene
            return _filled(gene, [(slot, flooded(slot.gene)) for slot in below])

        return flooded(top) if top.size < _LARGEST_FLOODED else flood

    def _levelled(self, locus: Locus, anatomy: Anatomy) -> Gene:
        return levelled(locus.gene, self.random.getrandbits(1))

    def _unseen(self, locus: Locus, anatomy: Anatomy) -> Gene:
        """The constructor that has least been tried, or seen to be valid, in this sort of place."""
        frames = list(self._frames[locus.gene.kind].values())
        self.random.shuffle(frames)
        frame = min(frames, key=lambda frame: self._placings[_placing(locus, frame)])
        self._placings[_placing(locus, frame)] += 1
        return levelled(frame) if self._coin(0.7) else frame

    def _regrown(self, locus: Locus, anatomy: Anatomy) -> Gene:
        return BLANK

    def _extended(self, locus: Locus, anatomy: Anatomy) -> Gene:
        """Made at the far end of a value, so that a list of commands keeps the state it reached."""
        return BLANK if self._coin(0.6) else self._donor(locus.gene.kind)

    def _grafted(self, locus: Locus, anatomy: Anatomy) -> Gene:
        return self._donor(locus.gene.kind)

    def _copied(self, locus: Locus, anatomy: Anatomy) -> Gene:
        return self.random.choice(anatomy.by_kind[locus.gene.kind]).gene

    def _hoisted(self, locus: Locus, anatomy: Anatomy) -> Gene:
        below = offspring(locus.gene)
        return self.random.choice(below).gene if below else BLANK

    def _enclosed(self, locus: Locus, anatomy: Anatomy) -> Gene:
        """Another constructor around this value, which it may hold more than once."""
        for _ in range(3):
            frame = (self._frame if self._coin(0.7) else self._donor)(locus.gene.kind)
            slots = offspring(frame)
            if slots:
                chosen = self.random.choice(slots)
                return _filled(
                    frame,
                    [(slot, locus.gene) for slot in slots if slot is chosen or self._coin(0.25)],
                )
        return BLANK

    def _recombined(self, locus: Locus, anatomy: Anatomy) -> Gene:
        """This constructor or another, over a few parts that are shuffled and repeated."""
        kind = locus.gene.kind
        frame = locus.gene if self._coin(0.5) else self._frame(kind)
        parts = [self._donor(kind) if self._coin(0.5) else self._frame(kind)]
        if self._coin(0.4):
            parts += [slot.gene for slot in offspring(locus.gene)]
        slots = [slot for slot in offspring(frame) if self._coin(0.7)]
        return _filled(frame, [(slot, self.random.choice(parts)) for slot in slots])

    def _repeated(self, locus: Locus, anatomy: Anatomy) -> Gene:
        """A stretch of a list, or a spine of a tree, several times over."""
        end = Locus(locus.gene)
        keys: list[Hashable] = []
        for _ in range(1 << self.random.randint(0, anatomy.gene.size.bit_length() - 1)):
            below = offspring(end.gene)
            if not below:
                break
            end = self.random.choice(below)
            keys += end.keys()
        end = follow(locus.gene, keys)
        grown = locus.gene
        while keys and grown.size <= _LARGEST_GENE:
            grown = end.replaced(grown)
            if self._coin(0.4) or grown.size > 2 * anatomy.gene.size + 20:
                break
        return grown if keys else BLANK

    def _coin(self, chance: float) -> bool:
        return self.random.random() < chance


def _placing(locus: Locus, gene: Gene) -> Hashable:
    """A constructor, with the field and the constructor that it is under."""
    return gene.kind, gene.value, locus.key, locus.above and locus.above.key


def _filled(frame: Gene, slots: list[tuple[Locus, Gene]]) -> Gene:
    for slot, part in slots:
        frame = follow(frame, slot.keys()).replaced(part)
    return frame
