"""Random types, over the whole language."""

from __future__ import annotations

from random import Random

from tools.crosscheck.generators.shapes import (
    BOOL,
    BOTTOM,
    INT,
    TOP,
    TYPE,
    UNIT,
    Scope,
    Shape,
    extended,
    word,
)

COMPARISONS = ("<", "<=", "==", "<>", ">=", ">")


class TypeMaker:
    def __init__(self, random: Random) -> None:
        self.random = random
        self._names = 0

    def name(self, prefix: str) -> str:
        self._names += 1
        return f"{prefix}{self._names}"

    def chance(self, percent: int) -> bool:
        """False for the smallest draw, so that shrinking leads to plain programs."""
        return self.random.randrange(100) >= 100 - percent

    def constant(self) -> str:
        return self.random.choice(("0", "1", "2", "0", "1", "3", "(-1)", "(-2)", "7", "100"))

    def shape(self, scope: Scope, depth: int) -> Shape:
        if depth <= 0 or self.chance(35):
            shape = self._leaf(scope)
        else:
            makers = (self._list, self._record, self._variant, self._tree, self.function)
            rarer = (self._list, self.function, self._sig, self._intersection, self._singleton)
            shape = self.random.choice(2 * makers + rarer)(scope, depth - 1)
        return self.refined(shape, scope) if self.chance(35) else shape

    def function(self, scope: Scope, depth: int) -> Shape:
        kind = "-->" if self.chance(25) else "->"
        if self.chance(15):
            name = self.name("a")
            scope = extended(scope, name, TYPE)
            result = self.shape(extended(scope, self.name("x"), word(name)), depth)
            return Shape("->", name, parts=(TYPE, Shape(kind, parts=(word(name), result))))
        domain = self.shape(scope, depth)
        name = self.name("x") if self.chance(50) else ""
        inner = extended(scope, name, domain) if name else scope
        return Shape(kind, name, parts=(domain, self.shape(inner, depth)))

    def refined(self, base: Shape, scope: Scope) -> Shape:
        """Unchanged if there is nothing to say about its members."""
        own = self.measures(extended({}, "v", base))
        if base == BOOL:
            return Shape("refine", self.random.choice(("v", "not v")), parts=(base,))
        if base.erased() == Shape("list", parts=(INT,)) and self.chance(25):
            return Shape("refine", "rising v", parts=(base,))
        if self.chance(8):
            return Shape("refine", self._awkward_condition(base, scope), parts=(base,))
        if not own:
            return base
        left = self.random.choice(own)[0]
        others = self.measures(scope)
        right, needs = self.constant(), []
        if others and self.chance(65):
            right, name = self.random.choice(others)
            needs.append(name)
            if self.chance(30):
                right += f" {self.random.choice('+-*')} {self.constant()}"
        elif self.chance(15):
            left, right = f"{left} % 2", "0"
        condition = f"{left} {self.random.choice((*COMPARISONS, '>=', '>='))} {right}"
        return Shape("refine", condition, tuple(needs), (base,))

    def _awkward_condition(self, base: Shape, scope: Scope) -> str:
        """One that may not answer, or that sees more of a value than its type says."""
        subject = self.random.choice(["v", "v", *scope])
        guard = self.random.choice([("0", ""), *self.measures(extended(scope, "v", base))])[0]
        calls = [
            f"{name} 0"
            for name, shape in extended(scope, "v", base).items()
            if shape.bare().is_function and shape.erased().parts[0] == INT
        ]
        truth = self.random.choice(("true", "false"))
        return self.random.choice(
            (
                f"match {subject} with | {{p; q}} -> {truth} | _ -> not {truth} end",
                f"let _ = assume ({guard} > 0) in {truth}",
                f"let _ = countdown ({guard}) in {truth}",
                *(f"let _ = {call} in {truth}" for call in calls),
            )
        )

    def measures(self, scope: Scope) -> list[tuple[str, str]]:
        """Integer expressions over the scope, each with the name that it reads."""
        found = []
        for name, declared in scope.items():
            shape = declared.erased()
            if shape == INT:
                found.append((name, name))
            elif shape.kind == "tree":
                found.append((f"depth {name}", name))
            elif shape.kind == "list":
                found.append((f"length {name}", name))
                if shape.parts == (INT,):
                    found.append((f"total {name}", name))
            elif shape == Shape("->", parts=(INT, INT)):
                found.append((f"{name} 1", name))
        return found

    def _leaf(self, scope: Scope) -> Shape:
        abstract = [word(name) for name, shape in scope.items() if shape == TYPE]
        if abstract and self.chance(45):
            return self.random.choice(abstract)
        if self.chance(5):
            return self.random.choice((TOP, TOP, TYPE, BOTTOM))
        return self.random.choice((INT, INT, INT, INT, BOOL, BOOL, UNIT))

    def _list(self, scope: Scope, depth: int) -> Shape:
        return Shape("list", parts=(self.shape(scope, depth),))

    def _singleton(self, scope: Scope, depth: int) -> Shape:
        return Shape("singletype", parts=(self.shape(scope, depth),))

    def _tree(self, scope: Scope, depth: int) -> Shape:
        name = "chain" if self.chance(50) else self.name("t")
        return Shape("tree", name, parts=(self.shape(scope, depth),))

    def _labelled(self, kind: str, labels: str, scope: Scope, depth: int) -> Shape:
        chosen = tuple(labels[: self.random.randint(1, len(labels))])
        return Shape(kind, labels=chosen, parts=tuple(self.shape(scope, depth) for _ in chosen))

    def _record(self, scope: Scope, depth: int) -> Shape:
        return self._labelled("record", "pqr", scope, depth)

    def _variant(self, scope: Scope, depth: int) -> Shape:
        return self._labelled("variant", "ABC", scope, depth)

    def _sig(self, scope: Scope, depth: int) -> Shape:
        # An inner `t` hides an outer one, and its `p` an outer `p`.
        inner = {name: shape for name, shape in scope.items() if name[0] not in "tp"}
        fields = {}
        if self.chance(60):
            fields["t"] = inner["t"] = TYPE
        for label in "pq":
            fields[label] = self.shape(inner, depth)
            inner = extended(inner, label, fields[label])
        return Shape("sig", labels=tuple(fields), parts=tuple(fields.values()))

    def _intersection(self, scope: Scope, depth: int) -> Shape:
        domains = [INT, BOOL]
        if self.chance(60):
            domains = [Shape("variant", labels=(t,), parts=(self.shape(scope, 0),)) for t in "AB"]
        parts = tuple(Shape("->", parts=(domain, self.shape(scope, depth))) for domain in domains)
        return Shape("&", parts=parts)
