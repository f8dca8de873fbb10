"""What one run has learnt about its variables, condition by condition."""

from __future__ import annotations

from bluejay.smt.terms import Fact, Term

Range = tuple[int | None, int | None]
UNBOUNDED: Range = (None, None)


class Path:
    """Keeps a range for each compared term, so that most implied conditions cost no query."""

    __slots__ = ("before", "facts", "pinned", "ranges", "tangled", "truths", "unequal", "values")

    def __init__(self) -> None:
        self.values: list[int] = []
        """The value of each variable in this run."""
        self.facts: list[Fact] = []
        self.before: list[tuple[Range, int]] = []
        """For each fact: the range of its term, and `tangled`, just before it."""
        self.tangled = 0
        """The variables that some fact relates to anything but a constant."""
        self.ranges: dict[Term, Range] = {}
        self.unequal: set[tuple[Term, int]] = set()
        self.pinned: set[Term] = set()
        """The terms that can have only one value."""
        self.truths: dict[Term, bool] = {}

    def implied(self, term: Term) -> bool | None:
        """The truth of a boolean term, if the facts plainly settle it."""
        if term.op in ("<=", "=="):
            return self.compared(term.op, *term.args)
        return self.truths.get(term)

    def compared(self, op: str, subject: Term, constant: int) -> bool | None:
        low, high = self.ranges.get(subject, UNBOUNDED)
        if low is not None and constant < low:
            return False
        if op == "<=":
            return True if high is not None and high <= constant else None
        if (high is not None and constant > high) or (subject, constant) in self.unequal:
            return False
        return True if low == high == constant else None

    def learn(self, term: Term, truth: bool) -> None:
        self.facts.append((term, truth))
        if term.op not in ("<=", "=="):
            self.before.append((UNBOUNDED, self.tangled))
            self.truths[term] = truth
            if term.op != "bool":
                self.tangled |= term.support
            return
        subject, constant = term.args
        old = self.ranges.get(subject, UNBOUNDED)
        self.before.append((old, self.tangled))
        if subject.op != "int":
            self.tangled |= term.support
        if term.op == "==" and not truth:
            self.unequal.add((subject, constant))
        low, high = narrowed(old, term, truth)
        while low is not None and (subject, low) in self.unequal:
            low += 1
        while high is not None and (subject, high) in self.unequal:
            high -= 1
        self.ranges[subject] = (low, high)
        if low is not None and low == high:
            self.pinned.add(subject)

    def related(self, count: int, support: int) -> list[Fact]:
        """Those of the first `count` facts that share variables, however indirectly."""
        chosen: list[Fact] = []
        rest = self.facts[:count]
        while True:
            reached = support
            unrelated = []
            for fact in reversed(rest):
                if fact[0].support & support:
                    support |= fact[0].support
                    chosen.append(fact)
                else:
                    unrelated.append(fact)
            if support == reached or not unrelated:
                return _without_weaker_bounds(chosen)
            rest = unrelated


def narrowed(old: Range, comparison: Term, truth: bool) -> Range:
    """The range after a comparison that the old range did not settle."""
    low, high = old
    constant = comparison.args[1]
    if comparison.op == "==":
        return (constant, constant) if truth else old
    return (low, constant) if truth else (constant + 1, high)


def _without_weaker_bounds(facts: list[Fact]) -> list[Fact]:
    strongest: dict[tuple[Term, bool], Fact] = {}
    others = []
    for fact in facts:
        term, truth = fact
        if term.op != "<=":
            others.append(fact)
            continue
        key = (term.args[0], truth)
        rival = strongest.get(key)
        if rival is None or (term.args[1] < rival[0].args[1]) == truth:
            strongest[key] = fact
    return [*strongest.values(), *others]
