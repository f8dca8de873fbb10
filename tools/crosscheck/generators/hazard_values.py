"""Members of hazardous types, and code that uses a member as far as its type allows."""

import re
from collections.abc import Callable

from tools.crosscheck.generators.hazard_types import (
    HazardousTypes,
    arrow,
    outside_modules,
    with_value,
)
from tools.crosscheck.generators.shapes import BOOL, INT, TOP, TYPE, UNIT, Scope, Shape, word

ORACLE = "same"
"""A parameter of type `top --> int`, with which to see whether two values are equal."""

_NO_VALUE = "(let _ = assume false in ())"


def _meaning(shape: Shape) -> Shape:
    return _meaning(shape.parts[0]) if shape.kind == "spelt" else shape


class HazardousValues(HazardousTypes):
    def value(self, goal: Shape, scope: Scope, depth: int) -> str:
        """An atom. It tends to pass the check, and yet to differ from what the type generates."""
        near = [name for name, shape in scope.items() if shape.erased() == goal.erased()]
        if near and self.chance(60):
            return self.random.choice(near)
        made = self._introduce(goal.bare(), scope, depth)
        goal = _meaning(goal)
        if goal.kind == "refine" and goal.parts == (INT,) and self.chance(50):
            return f"(let v = {made} in let _ = assume ({goal.text}) in v)"
        return f"({made})"

    def _introduce(self, goal: Shape, scope: Scope, depth: int) -> str:
        def part(shape: Shape) -> str:
            return self.value(shape, scope, depth - 1)

        match goal.kind:
            case "list":
                return f"[{part(goal.parts[0])}]" if self.chance(70) else "[]"
            case "tree":
                return self._introduce(goal.unfolded(), scope, depth) if depth >= 0 else "`Tip ()"
            case "variant":
                tag, payload = self.random.choice(list(goal.fields()))
                return f"`{tag} {part(payload)}"
            case "record":
                fields = [f"{label} = {part(shape)}" for label, shape in goal.fields()]
                return "{ " + "; ".join(fields + ["q = 1"] * self.chance(75)) + " }"
            case "sig":
                return self._module(goal, self.plain(scope), scope, depth)
            case "singletype":
                return str(self.relative(goal.parts[0]))
            case "&":
                return f"fun z -> match z with int -> {part(goal.parts[0].parts[1])} | _ -> 0 end"
            case "->" | "-->":
                name = goal.text or self.name("z")
                inner = with_value(scope, name, goal.parts[0])
                effect = ""
                if self.chance(45):
                    probe = self.restricted(self.probe(name, inner, self.promise))
                    effect = f"let _ = {probe if self.chance(35) else self.effect(inner)} in "
                return f"fun {name} -> {effect}{self.value(goal.parts[1], inner, depth - 1)}"
        if goal == TOP:
            return part(self.plain(scope))
        if goal == TYPE:
            return "abstract" if self.chance(20) else str(self._type_argument(scope))
        members = [name for name, shape in [*scope.items(), *self.calls(scope)] if shape == goal]
        if members and (goal not in (INT, BOOL, UNIT) or self.chance(40)):
            return self.random.choice(members)
        return {INT: self.small(), BOOL: self.test(scope), UNIT: "()"}.get(goal, _NO_VALUE)

    def _module(self, goal: Shape, hidden: Shape, scope: Scope, depth: int) -> str:
        scope = outside_modules(scope)
        statements = []
        for label, declared in goal.fields():
            shape = declared.substitute("t", hidden)
            value = hidden if label == "t" else self.value(shape, scope, depth - 1)
            statements.append(f"let {label} = {value}")
            scope = with_value(scope, label, shape)
        if self.chance(30):
            statements = statements[:-1] if self.chance(20) else [*statements, "let extra = 1"]
        return f"struct {' '.join(statements)} end"

    def _type_argument(self, scope: Scope) -> Shape:
        return self.plain(scope) if self.chance(60) else self.shape({}, self.random.randint(0, 1))

    def call(self, function: str, scope: Scope, stops: int) -> tuple[str, Shape]:
        shape, words = scope[function], [function]
        while (called := shape.bare()).is_function or called.kind == "&":
            called = self.random.choice(called.parts) if called.kind == "&" else called
            domain, shape = called.parts
            if domain == TYPE:
                argument = self._type_argument(scope)
                shape = shape.substitute(called.text, argument)
            elif domain.bare().kind == "sig" and "t" in domain.bare().labels:
                hidden = self.plain(scope)
                argument = f"({self._module(domain.bare(), hidden, scope, 1)})"
                shape = shape.substitute(f"{called.text}.t", hidden)
            else:
                argument = self.value(domain, scope, 1)
            if called.text and re.search(rf"\b{called.text}\b", str(shape)):
                shape = shape.erased()
            words.append(str(argument))
            if self.chance(stops):
                break
        return " ".join(words), shape

    def probe(self, subject: str, scope: Scope, ending: Callable[[str, Scope], str]) -> str:
        """Calls and opens a value until only a plain one is left, and gives that to `ending`."""
        shape, name = scope[subject], self.name("y")
        bare, annotation = shape.bare(), ""
        if self.chance(0 if shape in (INT, BOOL, UNIT) else 35):
            shape = self.relative(shape)
            annotation = f" : {shape}"
        elif not bare.parts or bare.kind == "singletype" or self.chance(10):
            return ending(subject, scope)
        elif bare.kind in ("record", "sig"):
            if bare.parts == (INT,):
                return ending(subject, scope)
            label = bare.labels[-1] if self.chance(70) else self.random.choice(bare.labels)
            return self.probe(f"{subject}.{label}", scope, ending)
        elif bare.is_function or bare.kind == "&":
            subject, shape = self.call(subject, scope, stops=5)
        else:
            pattern, shape = self._opening(bare, name)
            rest = self.probe(name, with_value(scope, name, shape), ending)
            return f"(match {subject} with {pattern} -> {rest} | _ -> () end)"
        rest = self.probe(name, with_value(scope, name, shape), ending)
        return f"(let {name}{annotation} = {subject} in {rest})"

    def restricted(self, code: str) -> str:
        """Now and then puts code in a predicate, or where nothing may be drawn."""
        if self.chance(10):
            return f"(let w : {{ v : int | let _ = {code} in true }} = 0 in ())"
        if self.chance(14):
            return f"(let w : unit --> unit = fun _ -> let _ = {code} in () in ())"
        return code

    def _opening(self, shape: Shape, name: str) -> tuple[str, Shape]:
        if shape.kind == "list":
            return (f"{name} :: _", shape.parts[0]) if self.chance(80) else (f"_ :: {name}", shape)
        if shape.kind == "tree":
            return f"`Node {name}", shape.unfolded().parts[1]
        return f"`A {name}", shape.parts[0]

    def promise(self, subject: str, scope: Scope) -> str:
        """A claim that holds, or nearly holds, of every value that the subject's type generates."""
        shape = scope[subject]
        bare = shape.bare()
        others = [*scope.items(), *self.calls(scope)]
        twins = [
            name for name, other in others if name != subject and other.erased() == shape.erased()
        ]
        claims = []
        if (refined := _meaning(shape)).kind == "refine":
            claims.append(f"(let v = {subject} in assert ({refined.text}))")
        if bare.kind == "record":
            fields = "; ".join(f"{label} = _" for label in bare.labels)
            claims.append(f"(match {subject} with {{ {fields} }} -> () end)")
        if bare == TYPE or bare.kind == "singletype":
            claims.append(f"(let w : {arrow(word(subject), word(subject))} = fun z -> z in ())")
        if bare.kind == "singletype":
            twins.append(str(bare.parts[0]))
        if bare.kind == "word" and bare not in (TOP, UNIT, TYPE):
            claims.append(f"assert ({subject} == {self.random.choice([subject, *twins])})")
        if ORACLE in scope and twins:
            claims += [f"assert ({ORACLE} {subject} == {ORACLE} {self.random.choice(twins)})"] * 2
        return self.random.choice(claims or ["()"])
