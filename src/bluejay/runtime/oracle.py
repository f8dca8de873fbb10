"""The one seam: whatever the evaluator does not know, it asks of an oracle."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from bluejay.runtime.signals import Undecided

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.types.base import Type
    from bluejay.smt.algebra import Algebra
    from bluejay.smt.terms import SymBool, SymInt
    from bluejay.syntax.tree import Node


class Oracle:
    """This one refuses every question, which suits a trial evaluation."""

    algebra: Algebra
    """Needed only by an oracle that hands out symbolic values."""

    def integer(self, site: Site) -> int | SymInt:
        raise Undecided

    def boolean(self, site: Site) -> bool | SymBool:
        raise Undecided

    def character(self, site: Site) -> int | SymInt:
        """How far a character's code point is from that of `a`."""
        return self.integer(site)

    def constrain(self, condition: SymBool) -> bool:
        """A condition on what was just drawn, whose false side is no input and needs no visit."""
        if not condition.value:
            return self.branch(condition, None)
        if self.algebra.path.implied(condition.term) is None:
            self.algebra.path.learn(condition.term, condition.positive)
        return True

    def choose(self, site: Site, options: Sequence[int], source: Type) -> int:
        """Picks a constructor of `source`. The options come smallest first."""
        raise Undecided

    def branch(self, condition: SymBool, where: Node | None) -> bool:
        raise Undecided

    def insist(self, condition: SymBool, where: Node | None) -> bool:
        """A branch whose false side fails at once."""
        return self.branch(condition, where)

    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        """Decides whether, and how far, to run a check that may never end."""
        raise Undecided

    def wants(self, site: Site) -> bool:
        """Whether the side check at a site must be offered even if it repeats an earlier one."""
        return False
