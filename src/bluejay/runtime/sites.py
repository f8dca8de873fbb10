"""Addresses for the choices of a run."""

from __future__ import annotations

from collections.abc import Hashable


class Site:
    """A place in the tree of everything that a run may generate.

    A choice is addressed by what it is for (the head of the tail of the first argument), not by
    when it is made. So changing one choice leaves the others meaning what they meant.
    """

    __slots__ = ("children", "key", "parent")

    def __init__(self, parent: Site | None = None, key: Hashable = None) -> None:
        self.parent = parent
        self.key = key
        self.children: dict[Hashable, Site] | None = None

    def child(self, key: Hashable) -> Site:
        children = self.children
        if children is None:
            children = self.children = {}
            self.keep()
        site = children.get(key)
        if site is None:
            site = children[key] = Site(self, key)
        return site

    def peek(self, key: Hashable) -> Site:
        """Like `child`, but a new site is forgotten unless it is kept or gets a child."""
        return (self.children and self.children.get(key)) or Site(self, key)

    def keep(self) -> None:
        site = self
        while site.parent is not None:
            parent = site.parent
            if parent.children is not None:
                parent.children[site.key] = site
                return
            parent.children = {site.key: site}
            site = parent


Plan = dict[Site, int]
"""The answer to give at each site. A side check that must be run to its end has 1."""
