"""Random programs over strings, tuples, nested patterns, unions, intersections and subtypes."""

from random import Random

from tools.crosscheck.generators.programs import ProgramMaker
from tools.crosscheck.generators.shapes import (
    BOOL,
    INT,
    UNIT,
    Scope,
    Shape,
    curried,
    extended,
    signature_of,
    word,
)
from tools.crosscheck.generators.typemaker import COMPARISONS

STRING, CHAR = word("string"), word("char")
_LITERALS = {
    INT: ("0", "1", "2", "-1"),
    BOOL: ("true", "false"),
    UNIT: ("()",),
    STRING: ('""', '"a"', '"b"', '"ab"', r'"\n\u{e9}"'),
    CHAR: ("'a'", "'b'", "' '"),
}
_POSITIVE = Shape("refine", "v > 0", parts=(INT,))
_INTEGERS = Shape("list", parts=(INT,))
_STEP = Shape("->", parts=(INT, INT))
_LIBRARY = {
    INT: (
        ("String.length {}", STRING),
        ("String.get {} {}", STRING, INT),
        ("List.hd {}", _INTEGERS),
        ("List.sum {}", _INTEGERS),
    ),
    BOOL: (
        ("List.mem {} {}", INT, _INTEGERS),
        ("Map.mem {} (Map.add {} 0 Map.empty)", STRING, STRING),
    ),
    STRING: (("String.sub {} 0 {}", STRING, INT), ("String.of_list [{}]", CHAR)),
    _INTEGERS: (
        ("List.map {} {}", _STEP, _INTEGERS),
        ("List.rev {}", _INTEGERS),
        ("String.to_list {}", STRING),
    ),
}
"""For a type, some calls that give it, each with the types of its arguments."""


def generate_data(random: Random) -> str:
    return _DataMaker(random).program()


class _DataMaker(ProgramMaker):
    def shape(self, scope: Scope, depth: int) -> Shape:
        if self.chance(25):
            shape = self.random.choice((STRING, STRING, CHAR))
            return (
                Shape("refine", self._string_test("v"), parts=(STRING,))
                if self.chance(20)
                else shape
            )
        if depth <= 0 or self.chance(45):
            return super().shape(scope, depth)
        makers = (self._tuple, self._tuple, self._union, self._union, self._both)
        return self.random.choice(makers)(scope, depth - 1)

    def _string_test(self, subject: str) -> str:
        return (
            f"{subject} {self.random.choice(COMPARISONS)} {self.random.choice(_LITERALS[STRING])}"
        )

    def _tuple(self, scope: Scope, depth: int) -> Shape:
        width = self.random.choice((2, 2, 3))
        return Shape("*", parts=tuple(self.shape(scope, depth) for _ in range(width)))

    def _union(self, scope: Scope, depth: int) -> Shape:
        """Often of two types of one shape, which only their insides tell apart."""
        make = self.random.choice((self.shape, self.shape, self._record, self._list, self.function))
        return Shape("||", parts=(make(scope, depth), make(scope, depth)))

    def _both(self, scope: Scope, depth: int) -> Shape:
        first, second = self.shape(scope, depth), self.shape(scope, 0)
        match self.random.choice(("records", "refinements", "functions")):
            case "records":
                meaning = Shape("record", labels=("p", "q"), parts=(first, second))
                return Shape("spelt", f"({{ p : {first} }} & {{ q : {second} }})", parts=(meaning,))
            case "refinements":
                return Shape("spelt", f"(# & {self.refined(first.bare(), scope)})", parts=(first,))
        narrow = Shape("->", parts=(_POSITIVE, self.refined(first.bare(), scope)))
        return Shape("spelt", f"(# & {narrow})", parts=(Shape("->", parts=(INT, first)),))

    def _function(self, name: str, scope: Scope) -> tuple[str, Shape]:
        if self.chance(75):
            return super()._function(name, scope)
        bound = self.random.choice((self._record, self._record, self.shape))(scope, 1)
        parameter = self.name("a")
        member = Shape("spelt", parameter, parts=(bound,))
        parameters = {self.name("x"): member for _ in range(self.random.randint(1, 2))}
        inner = scope
        for each in parameters:
            inner = extended(inner, each, member)
        result = member if self.chance(60) else self.shape(scope, 1)
        head = f"let {name} (type {parameter} <: {bound}) {signature_of(parameters, result)}"
        # Callers are shown the function at its bound alone.
        statement = f"{head} = {self.expression(result, inner, 2)}\nlet {name} = {name} {bound}"
        return statement, curried(
            dict.fromkeys(parameters, bound), bound if result == member else result
        )

    def _introduce(self, goal: Shape, scope: Scope, depth: int) -> str:
        def part(shape: Shape) -> str:
            return self.expression(shape, scope, depth - 1)

        records = [n for n, s in scope.items() if s.erased() == goal.erased()]
        if goal.bare().kind == "record" and records and self.chance(50):
            label, shape = self.random.choice(list(goal.bare().fields()))
            return f"{{ {self.random.choice(records)} with {label} = {part(shape)} }}"
        match goal.kind:
            case "*":
                return ", ".join(map(part, goal.parts))
            case "||" | "spelt":
                return part(self.random.choice(goal.parts))
        if goal.erased() in _LIBRARY and depth > 0 and self.chance(12):
            call, *needs = self.random.choice(_LIBRARY[goal.erased()])
            return call.format(*map(part, needs))
        if goal == STRING and depth > 0 and self.chance(40):
            return f"{part(STRING)} ^ {part(STRING)}"
        if goal in (STRING, CHAR):
            return self.random.choice(_LITERALS[goal])
        if goal == BOOL and scope and self.chance(50):
            name, shape = self.random.choice(list(scope.items()))
            if shape.bare() == STRING:
                return self._string_test(name)
            if "->" not in str(shape) or self.chance(10):
                return f"{name} = {part(shape.bare())}"
        return super()._introduce(goal, scope, depth)

    def _match(self, goal: Shape, scope: Scope, depth: int) -> str:
        subjects = [name for name, shape in scope.items() if shape.parts or shape in _LITERALS]
        if not subjects or self.chance(20):
            return super()._match(goal, scope, depth)
        subject = self.random.choice(subjects)
        arms = []
        for _ in range(self.random.randint(1, 3)):
            bound: Scope = {}
            pattern = self._pattern(scope[subject], bound, 2)
            inner = scope
            for name, shape in bound.items():
                inner = extended(inner, name, shape)
            body = self.expression(goal, inner, depth - 1)
            if self.chance(8):
                return f"let ({pattern}) = {subject} in {body}"
            guard = f" when {self.expression(BOOL, inner, 1)}" if self.chance(25) else ""
            arms.append(f"| {pattern}{guard} -> {body}")
        if self.chance(85):
            arms.append(f"| _ -> {self.expression(goal, scope, 0)}")
        return f"match {subject} with {' '.join(arms)} end"

    def _pattern(self, declared: Shape, bound: Scope | None, depth: int) -> str:
        """Adds what it binds to `bound`. With None there, it binds nothing."""

        def part(shape: Shape) -> str:
            return self._pattern(shape, bound, depth - 1)

        def variable(shape: Shape) -> str:
            if bound is None or self.chance(25):
                return "_"
            bound[name := self.name("y")] = shape
            return name

        shape = declared.bare()
        # Whether an opaque part is looked into rests on the order of tests, which is left open.
        if depth < 0 or not (shape.parts or shape in _LITERALS) or self.chance(15):
            return variable(declared)
        if self.chance(12):
            sides = " | ".join(self._pattern(shape, None, depth) for _ in range(2))
            return f"(({sides}) as {name})" if (name := variable(declared)) != "_" else f"({sides})"
        match shape.kind:
            case "word" if shape in (INT, BOOL, STRING) and self.chance(35):
                return f"({variable(shape)} : {shape})"
            case "word":
                return f"({self.random.choice(_LITERALS[shape])})"
            case "*":
                return f"({', '.join(map(part, shape.parts))})"
            case "||" if "top" not in str(shape):
                return part(self.random.choice(shape.parts))
            case "tree":
                return self._pattern(shape.unfolded(), bound, depth)
            case "variant":
                tag, payload = self.random.choice(list(shape.fields()))
                return f"(`{tag})" if payload == UNIT else f"(`{tag} {part(payload)})"
            case "record":
                fields = [f"{label} = {part(each)}" for label, each in shape.fields()]
                return "{ " + "; ".join(fields + ["_"] * self.chance(60)) + " }"
            case "list" if self.chance(50):
                return f"({part(shape.parts[0])} :: {part(shape)})"
            case "list":
                return (
                    f"[{'; '.join(part(shape.parts[0]) for _ in range(self.random.randrange(3)))}]"
                )
        return variable(declared)
