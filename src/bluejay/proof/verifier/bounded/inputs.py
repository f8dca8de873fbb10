"""A value that may be any input up to a size, and the input that a model makes of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping

from bluejay.proof.verifier.bounded.values import Merged, Value, Values
from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.sorts import BOOL, Constructor, Form, Sort
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, Term
from bluejay.proof.verifier.logic.traversal import substitute


class Inputs:
    def __init__(self, values: Values, size: int, sorts: Collection[Sort]) -> None:
        self.variables: list[Term] = []
        self.is_cut = False
        """Whether the bound has left out any input."""
        self._values = values
        self._reached: dict[Sort, set[Sort]] = {}
        self._widths: dict[Sort, int] = {}
        self._size = size
        self._has_tree = any(self._width(sort) > 1 for sort in sorts)

    def any_of(self, sort: Sort) -> Value:
        """Any list of up to `size` items, or any tree as deep as a full one of that size.

        A list beside a tree is only as long as the tree is deep, since their costs multiply.
        """
        depth = self._size.bit_length()
        is_short = self._has_tree and self._width(sort) < 2
        return self._any_of(sort, depth - 1 if is_short else self._size, depth)

    def is_recursive(self, sort: Sort) -> bool:
        return self._width(sort) > 0

    def _any_of(self, sort: Sort, size: int, inner: int) -> Value:
        """`inner` is the size of the other data inside, which is kept small as there is much."""
        self._values.work += 1
        if not sort.constructors:
            return self._variable(sort)
        branches = {each: self._branches(each, sort) for each in sort.constructors}
        allowed = [
            c for c in branches if c.form is not Form.OTHER and (size > 0 or not branches[c])
        ]
        self.is_cut |= len(allowed) < len(branches)
        guards, rest = {}, TRUE
        for each in allowed:
            chosen = TRUE if each is allowed[-1] else self._variable(BOOL)
            guards[each], rest = t.conjunction([rest, chosen]), t.ite(chosen, FALSE, rest)
        smaller = (size - 1) // max(1, self._width(sort))
        # Only one constructor is ever used, so they can all have the same parts.
        shared: dict[tuple[Sort, int], Value] = {}

        def part(of: Sort, used: Counter[Sort]) -> Value:
            if len(of.constructors) == 1 and of is not sort:
                (made,) = of.constructors
                return self._values.made(made, [part(each.sort, used) for each in made.selectors])
            used[of] += 1
            if (of, used[of]) not in shared:
                sizes = (smaller, inner) if sort in self._reach(of) else (inner, inner // 2)
                shared[of, used[of]] = self._any_of(of, *sizes)
            return shared[of, used[of]]

        def make(constructor: Constructor, index: int) -> Value:
            used: Counter[Sort] = Counter()
            return [part(each.sort, used) for each in constructor.selectors][index]

        return Merged(guards, make) if guards else None

    def _variable(self, sort: Sort) -> Term:
        self.variables.append(t.variable("x", sort))
        return self.variables[-1]

    def _width(self, sort: Sort) -> int:
        if sort not in self._widths:
            self._widths[sort] = max([0, *(self._branches(c, sort) for c in sort.constructors)])
        return self._widths[sort]

    def _branches(self, constructor: Constructor, whole: Sort) -> int:
        """How many of its fields lead back to `whole`, with those of the records among them."""
        sorts = [each.sort for each in constructor.selectors if whole in self._reach(each.sort)]
        records = [each for each in sorts if len(each.constructors) == 1 and each is not whole]
        inside = sum(self._branches(each.constructors[0], whole) for each in records)
        return 0 if len(whole.constructors) == 1 else len(sorts) - len(records) + inside

    def _reach(self, start: Sort) -> set[Sort]:
        """It, and the sorts of its parts at any depth."""
        if start not in self._reached:
            found = [start]
            for sort in found:
                parts = {each.sort for made in sort.constructors for each in made.selectors}
                found += parts.difference(found)
            self._reached[start] = set(found)
        return self._reached[start]


def in_model(value: Value, model: Mapping[Term, Term]) -> Term | None:
    """A variable that the model lacks was made just now, so nothing depends on it."""

    def constant(term: Term) -> Term:
        zeros = {v: FALSE if v.sort is BOOL else t.integer(0) for v in term.variables}
        return substitute(term, {each: model.get(each, zero) for each, zero in zeros.items()})

    if not isinstance(value, Merged):
        return value and constant(value)
    for made, guard in value.guards.items():
        if constant(guard) is TRUE:
            fields = [in_model(value.field(made, i), model) for i in range(len(made.selectors))]
            return None if None in fields else t.apply(made, *filter(None, fields))
    return None
