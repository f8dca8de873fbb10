"""Types that may mislead a shortcut or a proof rule: they run code, hide fields or are empty."""

import re
from dataclasses import replace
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
    word,
)
from tools.crosscheck.generators.typemaker import COMPARISONS, TypeMaker


def arrow(domain: Shape, codomain: Shape, parameter: str = "", kind: str = "->") -> Shape:
    return Shape(kind, parameter, parts=(domain, codomain))


def labelled(kind: str, **parts: Shape) -> Shape:
    return Shape(kind, labels=tuple(parts), parts=tuple(parts.values()))


def spelt(text: str, meaning: Shape) -> Shape:
    return Shape("spelt", text, parts=(meaning,))


def with_value(scope: Scope, name: str, shape: Shape) -> Scope:
    """The scope with one more value and its fields, whose types are written as from outside."""
    scope = {**scope, name: shape}
    if shape.bare().kind in ("record", "sig"):
        for label, part in shape.bare().fields():
            scope = with_value(scope, f"{name}.{label}", _qualified(part, name))
    return scope


def _qualified(shape: Shape, module: str) -> Shape:
    if shape.kind == "sig":
        return shape
    text = f"{module}.{shape.text}" if shape.text in ("t", "s") else shape.text
    return replace(shape, text=text, parts=tuple(_qualified(part, module) for part in shape.parts))


def outside_modules(scope: Scope) -> Scope:
    """Without the names that the members of a new module would hide."""
    return {name: shape for name, shape in scope.items() if name.split(".")[0] not in "tspq"}


def _package(content: Shape) -> Shape:
    """A module whose abstract type may hold some content."""
    return labelled("sig", t=TYPE, p=arrow(content, word("t")), q=arrow(word("t"), content))


RECORD = labelled("record", p=INT)
CALLBACK = arrow(INT, INT)
INTEGERS = Shape("list", parts=(INT,))


class HazardousTypes(TypeMaker):
    """A type is one hazard inside a few plain layers. More would seldom let a run reach any."""

    def __init__(self, random: Random) -> None:
        super().__init__(random)
        self.statements: list[str] = []
        self.helpers: dict[str, Shape] = {}
        """The recursive functions that any code may call, with their types."""

    def small(self) -> str:
        return self.random.choice(("0", "0", "1", "1", "2", "3"))

    def shape(self, scope: Scope, depth: int) -> Shape:
        shape = self._hazard(scope) if depth <= 0 else self._layer(scope, depth - 1)
        is_closed = not set(re.findall(r"\w+", str(shape))) & set(scope)
        if is_closed and self.chance(60):
            # A checker may treat one type that is used twice otherwise than two equal ones.
            name = self.name("T")
            self.statements.append(f"let {name} = {shape}")
            return spelt(name, shape)
        return shape

    def plain(self, scope: Scope) -> Shape:
        named = [word(name) for name, shape in scope.items() if shape == TYPE]
        if named and self.chance(60):
            return named[-1]
        return self.random.choice((INT, INT, INT, BOOL, UNIT, INTEGERS, RECORD))

    def _layer(self, scope: Scope, depth: int) -> Shape:
        name, kind = self.name("x"), self.random.choice(("->", "->", "->", "-->"))
        match self.random.choice(("container", "pair", "result", "argument", "argument", "member")):
            case "pair":
                pair = labelled("record", p=self.shape(scope, 0), r=self.shape(scope, depth))
                return self._container(pair)
            case "container":
                return self._container(self.shape(scope, depth))
            case "result":
                return arrow(INT, self.shape({**scope, name: INT}, depth), name, kind)
            case "argument":
                domain = self.shape(scope, depth)
                seeing = self._computed(INT, with_value({}, name, domain))
                return arrow(domain, seeing if self.chance(25) else INT, name, kind)
        return labelled("sig", p=self.shape(outside_modules(scope), depth))

    def _container(self, item: Shape) -> Shape:
        return self.random.choice(
            (
                Shape("list", parts=(item,)),
                Shape("list", parts=(item,)),
                labelled("variant", A=item, B=UNIT),
                labelled("variant", A=item),
                labelled("record", p=INT, r=item),
                Shape("tree", "chain", parts=(item,)),
            )
        )

    def _hazard(self, scope: Scope) -> Shape:
        return self.random.choice(
            (
                lambda: self.plain(scope),
                lambda: self.random.choice((RECORD, CALLBACK, TYPE, TOP)),
                lambda: self._refined(RECORD, {}),
                lambda: self._refined(CALLBACK, {}),
                lambda: arrow(self.random.choice((CALLBACK, BOTTOM)), INT),
                lambda: arrow(INT, self._empty()),
                lambda: self._each_item(scope),
                lambda: arrow(UNIT, _package(INT)),
                lambda: self._refined(self.random.choice((INT, INT, INTEGERS)), scope),
                lambda: self._refined(self.plain(scope), scope),
                lambda: self._computed(self.plain(scope), scope),
                lambda: self._computed(INT, scope),
                lambda: spelt(f"(mu e. {self._computed(INT, scope).text})", INT),
                lambda: Shape("singletype", parts=(self._hazard(scope),)),
                self._empty,
                lambda: self._dependent_module(outside_modules(scope)),
                lambda: self._polymorphic(outside_modules(scope)),
                self._functor,
            )
        )()

    def _empty(self) -> Shape:
        shape = self.random.choice(
            (
                BOTTOM,
                Shape("refine", "false", parts=(INT,)),
                Shape("refine", "v > v", parts=(INT,)),
                spelt("(mu e. `A of e)", BOTTOM),
                spelt("((mu e i. if i > 0 then bottom else int) 1)", BOTTOM),
                spelt(f"(nested {self.random.choice((1, 3, 11))})", BOTTOM),
            )
        )
        while self.chance(35):
            shape = labelled("variant", A=shape)
        return shape

    def _each_item(self, scope: Scope) -> Shape:
        """A predicate that has its effect only some way into a list."""
        each = f"(fun z -> let _ = {self.effect({**scope, 'z': INT})} in true)"
        return Shape("refine", f"every {each} v", parts=(INTEGERS,))

    def _dependent_module(self, scope: Scope) -> Shape:
        """The type of its second member uses the first, which may be wrapped by then or not."""
        picky = arrow(Shape("refine", "v > 0", parts=(INT,)), INT)
        first = self.random.choice((RECORD, CALLBACK, picky, arrow(RECORD, INT), self.plain(scope)))
        make = self.random.choice((self._computed, self._refined))
        return labelled("sig", p=first, q=make(INT, with_value({}, "p", first)))

    def _polymorphic(self, scope: Scope) -> Shape:
        name = self.name("a")
        own = word(name)
        result = _package(own) if self.chance(15) else own
        result = self._container(result) if self.chance(25) else result
        for _ in range(self.random.choice((0, 1, 1, 1, 1, 2))):
            result = arrow(self._holder(own, scope), result)
        return arrow(TYPE, result, name)

    def _functor(self) -> Shape:
        name, own = self.name("M"), word("t")
        members = {"t": TYPE}
        held = self.random.choice((own, self._container(own), arrow(INT, own), arrow(own, own)))
        if self.chance(60):
            members["s"], held = Shape("singletype", parts=(held,)), spelt("s", held)
        return arrow(labelled("sig", **members, p=held), word(f"{name}.t"), name)

    def _holder(self, held: Shape, scope: Scope) -> Shape:
        """A type out of whose members one may, or may not, be able to get a `held`."""
        other = self.name("b")
        holder = self.random.choice(
            (
                held,
                self._container(held),
                arrow(self.plain(scope), held),
                arrow(self.random.choice((BOTTOM, TOP, TYPE, held)), held),
                arrow(self._refined(RECORD, {}), held),
                arrow(held, INT),
                arrow(arrow(held, held), held),
                arrow(INT, spelt(f"(if {other} > 0 then # else unit)", held), other),
                arrow(TYPE, arrow(arrow(held, word(other)), word(other)), other),
                Shape("&", parts=(arrow(INT, held), arrow(BOOL, INT))),
                labelled("sig", t=TYPE, p=word("t"), q=arrow(word("t"), held)),
                labelled("sig", s=Shape("singletype", parts=(held,)), p=spelt("s", held)),
                Shape("singletype", parts=(held,)),
                spelt("(mu e. #)", held),
            )
        )
        return self._holder(holder, scope) if self.chance(15) else holder

    def _computed(self, shape: Shape, scope: Scope) -> Shape:
        if self.chance(70):
            return spelt(f"(let _ = {self.effect(scope)} in #)", shape)
        test = "input > 0" if self.chance(30) else self.test(scope)
        return spelt(f"(if {test} then # else {self.random.choice((BOTTOM, TOP, BOOL))})", shape)

    def _refined(self, base: Shape, scope: Scope) -> Shape:
        about = scope if scope and self.chance(50) else {"v": base}
        condition = self.test(about)
        if self.chance(20 if base == RECORD else 55):
            answer = self.random.choice(("true", "true", "false", self.test({"v": base})))
            condition = f"let _ = {self.effect(about)} in {answer}"
        return Shape("refine", condition, parts=(base,))

    def effect(self, scope: Scope) -> str:
        """An expression that may draw, discard, fail or loop."""
        calls = self.calls(scope)
        if calls and self.chance(70):
            return self.random.choice(calls)[0]
        test = self.test(dict(list(scope.items())[-2:]))
        name, shape = self.random.choice([("0", INT), *scope.items()])
        return self.random.choice(
            (
                f"assume ({test})",
                f"assume ({test})",
                "assume false",
                f"assert ({test})",
                f"if {test} then 0 else countdown (-1)",
                f"(let w : {self.relative(shape)} = {name} in w)",
                self.random.choice(("abstract", "assume (input > 0)")),
                "input",
            )
        )

    def relative(self, shape: Shape) -> Shape:
        """The type, or one that most of its members have too."""
        bare = shape.bare()
        if self.chance(70 if shape.parts else 50):
            return shape
        if bare.kind in ("record", "sig") and len(bare.parts) > 1 and self.chance(60):
            return replace(bare, labels=bare.labels[:-1], parts=bare.parts[:-1])
        if bare.kind in ("list", "variant", "record", "sig", "tree", "->", "-->") and self.chance(
            70
        ):
            return replace(bare, parts=tuple(map(self.relative, bare.parts)))
        if self.chance(50):
            return self.random.choice((self._computed, self._refined))(bare, {})
        return bare

    def test(self, scope: Scope) -> str:
        """A boolean expression about a value in scope."""
        tests = []
        for name, declared in [*scope.items(), *self.calls(scope)]:
            shape = declared.bare()
            if shape == INT:
                other = self.random.choice([n for n, s in scope.items() if s.bare() == INT] or "0")
                bound = other if other != name and self.chance(50) else self.small()
                tests.append(f"{name} {self.random.choice(COMPARISONS)} {bound}")
            elif shape.kind == "word" and scope.get(shape.text) == TYPE:
                tests.append(f"{name} == {name}")
            elif shape == BOOL:
                tests.append(name)
            elif shape.kind in ("record", "list", "variant", "tree"):
                pattern = {
                    "record": self.random.choice(("{q = _; _}", "{p = _}")),
                    "list": "[]",
                    "variant": "`A _",
                    "tree": "`Tip _",
                }[shape.kind]
                yes, no = self.random.sample(("true", "false"), 2)
                tests += [f"(match {name} with {pattern} -> {yes} | _ -> {no} end)"] * 2
        return self.random.choice(tests or ("true", "false"))

    def calls(self, scope: Scope) -> list[tuple[str, Shape]]:
        """The calls that need no argument to be made up, each with the type of its result."""
        found = []
        for name, shape in scope.items():
            if shape.bare().is_function:
                domain, codomain = shape.bare().parts
                simple = {
                    INT: self.small(),
                    UNIT: "()",
                    BOOL: "true",
                    TOP: "0",
                    RECORD: self.random.choice(("{p = 0}", "{p = 0; q = 1}")),
                }.get(domain.erased())
                fitting = [other for other in scope if scope[other].erased() == domain.erased()]
                found += [(f"({name} {each})", codomain) for each in [simple, *fitting] if each]
            for helper, helps in self.helpers.items():
                if helps.parts[0] == shape.erased():
                    found.append((f"({helper} {name})", helps.parts[1]))
        return found
