"""Random expressions, aimed at a type. Most hit it; a few slip, or miss a refinement."""

from __future__ import annotations

from random import Random

from tools.crosscheck.generators.shapes import (
    BOOL,
    INT,
    TOP,
    TYPE,
    UNIT,
    Scope,
    Shape,
    extended,
    word,
)
from tools.crosscheck.generators.typemaker import COMPARISONS, TypeMaker

_NO_VALUE = "(let _ = assume false in ())"


class ExpressionMaker(TypeMaker):
    def __init__(self, random: Random) -> None:
        super().__init__(random)
        self.slips = random.choice((0, 0, 0, 1, 3))
        """The percentage of expressions that are aimed at some other type."""

    def expression(self, goal: Shape, scope: Scope, depth: int) -> str:
        """An atom, so that it can stand anywhere."""
        if self.slips and self.chance(self.slips):
            goal = self.shape(scope, 1)
        if depth > 0 and self.chance(45):
            forms = (self._if, self._match, self._match, self._let, self._use, self._use)
            form = self._claim if self.chance(8) else self.random.choice(forms)
            return f"({form(goal, scope, depth - 1)})"
        exact = [name for name, shape in scope.items() if shape == goal]
        if exact and self.chance(70):
            return self.random.choice(exact)
        near = [name for name, shape in scope.items() if shape.erased() == goal.erased()]
        if near and self.chance(20 if goal.kind == "refine" else 50):
            return self.random.choice(near)
        return f"({self._introduce(goal, scope, depth)})"

    def cases(self, name: str, scope: Scope) -> list[tuple[str, Scope]]:
        """Patterns that cover a value's type, each with the scope of its arm."""
        shape = scope[name].bare()
        if shape.kind == "list":
            head, tail = self.name("h"), self.name("l")
            inner = extended(extended(scope, head, shape.parts[0]), tail, shape)
            return [("[]", scope), (f"{head} :: {tail}", inner)]
        if shape.kind == "tree":
            shape = shape.unfolded()
        if shape.kind == "variant":
            payload = self.name("y")
            return [(f"`{t} {payload}", extended(scope, payload, p)) for t, p in shape.fields()]
        patterns = ("int", "bool", "fun", "{p; q}", "{p = w}", "{q = w; _}", "`A w", "[]")
        return [(self.random.choice(patterns), scope), ("_", scope)]

    def _if(self, goal: Shape, scope: Scope, depth: int) -> str:
        condition, then, otherwise = (self.expression(s, scope, depth) for s in (BOOL, goal, goal))
        return f"if {condition} then {then} else {otherwise}"

    def _claim(self, goal: Shape, scope: Scope, depth: int) -> str:
        claim = f"{self.random.choice(('assume', 'assert'))} {self.expression(BOOL, scope, depth)}"
        return f"let _ = {claim} in {self.expression(goal, scope, depth)}"

    def _match(self, goal: Shape, scope: Scope, depth: int) -> str:
        kinds = ("list", "variant", "tree")
        subjects = [name for name, shape in scope.items() if shape.bare().kind in kinds]
        if self.chance(10):
            subjects = list(scope)
        if not subjects:
            return self._use(goal, scope, depth)
        subject = self.random.choice(subjects)
        arms = " ".join(
            f"| {pattern} -> {self.expression(goal, inner, depth)}"
            for pattern, inner in self.cases(subject, scope)
        )
        return f"match {subject} with {arms} end"

    def _let(self, goal: Shape, scope: Scope, depth: int) -> str:
        name, shape = self.name("x"), self.shape(scope, 1)
        annotation = f" : {shape}" if self.chance(50) else ""
        value = self.expression(shape, scope, depth)
        body = self.expression(goal, extended(scope, name, shape), depth)
        return f"let {name}{annotation} = {value} in {body}"

    def _use(self, goal: Shape, scope: Scope, depth: int) -> str:
        """Calls a function in scope, sometimes twice on the same arguments."""
        functions = [n for n, s in scope.items() if s.bare().is_function or s.bare().kind == "&"]
        if not functions:
            return self._if(goal, scope, depth)
        call, result = self.call(self.random.choice(functions), scope, depth)
        name = self.name("r")
        inner = extended(scope, name, result)
        if result.erased() in (INT, BOOL) and self.chance(15):
            call = f"(let w = {call} in let _ = assert (w == {call}) in w)"
        return f"let {name} = {call} in {self.expression(goal, inner, depth)}"

    def call(self, function: str, scope: Scope, depth: int) -> tuple[str, Shape]:
        shape, words = scope[function], [function]
        while (arrow := shape.bare()).is_function or arrow.kind == "&":
            if arrow.kind == "&":
                arrow = self.random.choice(arrow.parts)
            domain, shape = arrow.parts
            if domain == TYPE:
                chosen = self.shape(scope, 0)
                shape = shape.substitute(arrow.text, chosen)
                words.append(str(chosen))
            else:
                words.append(self.expression(domain, scope, depth - 1))
                if self.chance(15):
                    break
        return " ".join(words), shape

    def _introduce(self, goal: Shape, scope: Scope, depth: int) -> str:
        def part(shape: Shape) -> str:
            return self.expression(shape, scope, depth - 1)

        match goal.kind:
            case "word":
                return self._primitive(goal, scope, depth)
            case "refine":
                return self._satisfying(goal, scope, depth)
            case "singletype":
                member = goal.parts[0]
                return str(member.erased() if self.chance(10) else member)
            case "list" if depth > 0 and self.chance(60):
                return f"{part(goal.parts[0])} :: {part(goal)}"
            case "list":
                return f"[{part(goal.parts[0])}]" if self.chance(30) else "[]"
            case "tree":
                return self._introduce(goal.unfolded(), scope, depth) if depth >= 0 else "`Tip ()"
            case "variant":
                tag, payload = self.random.choice(list(goal.fields()))
                return f"`{tag} {part(payload)}"
            case "record":
                fields = [f"{label} = {part(shape)}" for label, shape in goal.fields()]
                if "q" not in goal.labels and self.chance(20):
                    fields.append("q = true")
                return "{ " + "; ".join(fields) + " }"
            case "sig":
                return self._module(goal, scope, depth)
            case "&":
                return self._overloaded(goal, scope, depth)
        name = goal.text or self.name("x")
        body = self.expression(goal.parts[1], extended(scope, name, goal.parts[0]), depth)
        return f"fun {name} -> {body}"

    def _satisfying(self, goal: Shape, scope: Scope, depth: int) -> str:
        value = self.expression(goal.parts[0], scope, depth)
        if any(name not in scope for name in goal.labels) or self.chance(20):
            return value
        return f"let v = {value} in let _ = assume ({goal.text}) in v"

    def _module(self, goal: Shape, scope: Scope, depth: int) -> str:
        statements = []
        scope = {name: shape for name, shape in scope.items() if name[0] not in "tp"}
        hidden = self.random.choice((INT, BOOL, Shape("list", parts=(INT,))))
        for label, declared in goal.fields():
            if label == "t":
                statements.append(f"let t = {hidden}")
                continue
            shape = declared.substitute("t", hidden)
            statements.append(f"let {label} = {self.expression(shape, scope, depth - 1)}")
            scope = extended(scope, label, shape)
        return f"struct {' '.join(statements)} end"

    def _overloaded(self, goal: Shape, scope: Scope, depth: int) -> str:
        name, arms = self.name("x"), []
        for arrow in goal.parts:
            domain, codomain = arrow.parts
            pattern = f"`{domain.labels[0]} _" if domain.labels else domain.text
            body = self.expression(codomain, extended(scope, name, domain), depth)
            arms.append(f"| {pattern} -> {body}")
        return f"fun {name} -> match {name} with {' '.join(arms)} end"

    def _primitive(self, goal: Shape, scope: Scope, depth: int) -> str:
        if goal == INT:
            return self._integer(scope, depth)
        if goal == BOOL:
            return self._boolean(scope, depth)
        if goal == UNIT:
            return "()"
        if goal == TOP:
            return self.expression(self.shape(scope, 0), scope, depth - 1)
        if goal == TYPE:
            return "abstract" if self.chance(20) else str(self.shape(scope, 1))
        members = [name for name, shape in scope.items() if shape.bare() == goal]
        return self.random.choice(members) if members else _NO_VALUE

    def _integer(self, scope: Scope, depth: int) -> str:
        if depth > 0 and self.chance(60):
            operator = self.random.choice("+++--*/%")
            left = self.expression(INT, scope, depth - 1)
            if operator in "*/%" and self.chance(85):
                return f"{left} {operator} {self.random.choice(('2', '3', '(-2)'))}"
            return f"{left} {operator} {self.expression(INT, scope, depth - 1)}"
        measures = self.measures(scope)
        if measures and self.chance(50):
            return self.random.choice(measures)[0]
        return "input" if self.chance(4) else self.constant()

    def _boolean(self, scope: Scope, depth: int) -> str:
        if depth < 0 or self.chance(15):
            return self.random.choice(("true", "false"))
        operand, operator = INT, self.random.choice(COMPARISONS)
        abstract = [word(name) for name, shape in scope.items() if shape == TYPE]
        if abstract and self.chance(20):
            operand, operator = self.random.choice(abstract), "=="
        elif self.chance(25):
            operand, operator = BOOL, self.random.choice(("&&", "||", "==", "<>"))
        left, right = (self.expression(operand, scope, depth - 1) for _ in range(2))
        return f"{'not ' if self.chance(10) else ''}({left} {operator} {right})"
