"""The choices of a run as an immutable tree, whose parts can be moved between runs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from bluejay.runtime.sites import Plan, Site
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.recursive import MuType
from bluejay.runtime.types.refinements import Refinement
from bluejay.search.pool import Entry

if TYPE_CHECKING:
    from bluejay.runtime.types.base import Type

INTEGER, BOOLEAN, FORK = "integer", "boolean", "fork"
"""The kinds of choice that pick no constructor. A fork is a side check with inputs of its own."""
SCALARS = (INTEGER, BOOLEAN)


class Gene:
    """The answer at one site, if it has one, and the genes of the sites below.

    Genes of one `kind` describe values of one written type, so either can stand for the other.
    Whatever a gene leaves out is drawn at random.
    """

    __slots__ = ("digest", "kind", "parts", "size", "value")

    def __init__(self, kind: Hashable, value: int | None, parts: dict[Hashable, Gene]) -> None:
        self.kind = kind
        self.value = value
        self.parts = parts
        size, named = 1, []
        for key, part in parts.items():
            size += part.size
            named.append((key, part.digest))
        self.size: int = size
        self.digest: int = hash((value is not None and 2 * value + 1, frozenset(named)))
        """Equal for equal trees, and almost never for others. Python hashes -1 as it does -2."""


BLANK = Gene(None, None, {})


class Locus(NamedTuple):
    """A gene, and the way to it from the top of its tree."""

    gene: Gene
    key: Hashable = None
    above: Locus | None = None

    def keys(self) -> list[Hashable]:
        return [] if self.above is None else [*self.above.keys(), self.key]

    def replaced(self, new: Gene) -> Gene:
        """The whole tree, with another gene here."""
        _, key, above = self
        while above is not None:
            old = above.gene
            new = Gene(old.kind, old.value, {**old.parts, key: new})
            _, key, above = above
        return new


class Anatomy:
    """The places at which one input can be changed, those nearest the top first."""

    def __init__(self, gene: Gene) -> None:
        self.gene = gene
        self.constructors: list[Locus] = []
        self.by_kind: dict[Hashable, list[Locus]] = {}
        self.scalars: list[Locus] = []
        self.forks: list[Locus] = []
        for locus in _loci(gene):
            kind = locus.gene.kind
            if kind in SCALARS:
                self.scalars.append(locus)
            elif kind == FORK:
                self.forks.append(locus)
            elif kind is not None:
                self.constructors.append(locus)
                self.by_kind.setdefault(kind, []).append(locus)


class Seed(Entry):
    def __init__(self, gene: Gene, fuel: int, arms: frozenset[int]) -> None:
        super().__init__(gene.size)
        self.gene = gene
        self.fuel = fuel
        """Enough for its mutants."""
        self.arms = arms
        self.climbs = 0
        self.reductions: Iterator[Gene] | None = None
        """The simpler inputs that have not been tried yet."""

    @cached_property
    def anatomy(self) -> Anatomy:
        return Anatomy(self.gene)


def _loci(top: Gene) -> list[Locus]:
    found = [Locus(top)]
    for locus in found:
        found += [Locus(part, key, locus) for key, part in locus.gene.parts.items()]
    return found


def offspring(top: Gene) -> list[Locus]:
    """The nearest genes below one that are of its own kind: a node's subtrees, a list's tail."""
    found: list[Locus] = []
    waiting = [Locus(top)]
    for locus in waiting:
        for key, part in locus.gene.parts.items():
            (found if part.kind == top.kind else waiting).append(Locus(part, key, locus))
    return found


def follow(top: Gene, keys: Iterable[Hashable]) -> Locus:
    locus = Locus(top)
    for key in keys:
        locus = Locus(locus.gene.parts.get(key, BLANK), key, locus)
    return locus


def levelled(gene: Gene, integer: int = 0) -> Gene:
    """With one value for every integer, so that all the names in a term agree."""
    parts = {key: levelled(part, integer) for key, part in gene.parts.items()}
    return Gene(gene.kind, integer if gene.kind == INTEGER else gene.value, parts)


def planted(top: Gene) -> tuple[Site, Plan]:
    """A new tree of sites, and the plan that a gene gives for it."""
    root = Site()
    plan: Plan = {}
    waiting = [(root, top)]
    for site, gene in waiting:
        if gene.value is not None:
            plan[site] = gene.value
        if gene.parts:
            children = site.children = {}
            for key, part in gene.parts.items():
                child = children[key] = Site(site, key)
                waiting.append((child, part))
    return root, plan


def gathered(site: Site, plan: Plan, kinds: dict[Site, Hashable]) -> Gene:
    """The gene of those answers that a run asked for, which are the ones in `kinds`."""
    parts = {}
    for key, child in (site.children or {}).items():
        part = gathered(child, plan, kinds)
        if part is not BLANK:
            parts[key] = part
    if site in kinds:
        return Gene(kinds[site], plan[site], parts)
    return Gene(None, None, parts) if parts else BLANK


def kind_of(source: Type) -> Hashable:
    """Where a type of data was written, whatever refines it."""
    while isinstance(source, Refinement):
        source = source.base
    if isinstance(source, ListType):
        return ListType, kind_of(source.item)
    if isinstance(source, MuType):
        return source.body.template.body
    return getattr(source, "node", type(source).__name__)
