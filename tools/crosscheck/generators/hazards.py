"""Small programs that bring a member of one hazardous type by some route to code that probes it."""

import re
from random import Random

from tools.crosscheck.generators.hazard_types import CALLBACK, INTEGERS, arrow, with_value
from tools.crosscheck.generators.hazard_values import ORACLE, HazardousValues
from tools.crosscheck.generators.shapes import (
    INT,
    LIBRARY,
    TOP,
    TYPE,
    UNIT,
    Scope,
    Shape,
    curried,
    signature_of,
    with_definitions,
    word,
)

_DEFINITIONS = {
    "chain": LIBRARY["chain"],
    "countdown": LIBRARY["countdown"],
    "depth": "let rec depth n = if n <= 0 then 0 else 1 + depth (n - 1)",
    "every": "let rec every f l = match l with [] -> true | x :: r -> f x && every f r end",
    "nested": "let nested = mu nested n. `A of (if n <= 0 then bottom else nested (n - 1))",
}


def generate_hazardous(random: Random) -> str:
    return _ProgramMaker(random).program()


class _ProgramMaker(HazardousValues):
    def program(self) -> str:
        if self.chance(25):
            self._helper()
        routes = (
            self._parameter,
            self._parameter,
            self._constant,
            self._recursion,
            self._recursion,
        )
        if self.chance(8):
            self.statements.append(f"let {self.name('c')} = {self.effect({'input': INT})}")
        self.random.choice((*routes, self._later_call, self._later_call))()
        return with_definitions(_DEFINITIONS, self.statements)

    def _helper(self) -> None:
        """A recursive function with no annotation, and with an effect at some depth."""
        name, taken = self.name("h"), self.random.choice((INT, INTEGERS))
        gives = self.random.choice((INT, INT, INTEGERS))
        smaller, inner = ("(n - 1)", {"n": INT}) if taken == INT else ("l", {"x": INT, "l": taken})
        effect = self.effect({**inner, "r": gives}) if self.chance(75) else "()"
        base, grown = ("0", "r + 1") if gives == INT else ("[]", f"{next(iter(inner))} :: r")
        step = f"let r = {name} {smaller} in let _ = {effect} in {grown}"
        body = f"match n with [] -> {base} | x :: l -> {step} end"
        if taken == INT:
            body = f"if n {self.random.choice(('<=', '<=', '=='))} 0 then {base} else {step}"
        self.statements.append(f"let rec {name} n = {body}")
        self.helpers[name] = arrow(taken, gives)

    def _context(self) -> Scope:
        """Parameters for a hazardous type to depend on."""
        context = {}
        if self.chance(15):
            context[ORACLE] = arrow(TOP, INT, kind="-->")
        if self.chance(20):
            name = self.name("a")
            context |= {name: TYPE, self.name("x"): word(name)}
        if self.chance(20):
            context[self.name("k")] = (
                CALLBACK if self.chance(50) else self.shape({}, self.chance(50))
            )
        if self.chance(15):
            context[self.name("x")] = self.shape(_flattened(context), self.random.randint(0, 1))
        return context

    def _subject(self, context: Scope) -> Shape:
        return self.shape(_flattened(context), self.random.choice((0, 0, 0, 1, 1, 1, 1, 2)))

    def _use(self, subject: str, scope: Scope) -> str:
        """Only where a run may stop short is it telling to end in `assert false`."""
        endings = [self.promise] * 3 + [self._guess] * (3 if self.helpers else 1)
        text = " ".join([*self.statements, *map(str, scope.values())])
        may_stop = re.search("assume|bottom|false|v > v|nested|countdown|mu e|: type", text)
        endings += [lambda *_: "assert false"] * (4 if may_stop else 0)
        probe = self.restricted(self.probe(subject, scope, self.random.choice(endings)))
        return f"(let _ = {probe} in assert false)" if may_stop and self.chance(15) else probe

    def _guess(self, subject: str, scope: Scope) -> str:
        about = with_value({}, subject, scope[subject]) if self.chance(70) else scope
        return f"assert ({self.test(about)})"

    def _declare(self, parameters: Scope, body: str) -> tuple[str, Shape]:
        name, parameters = self.name("f"), parameters or {self.name("x"): UNIT}
        if self.chance(25):
            # No search can try every path to the body, so only an induction proves anything.
            depth = self.name("d")
            parameters = {**parameters, depth: INT}
            body = f"if depth {depth} == 2 then {body} else ()"
        self.statements.append(f"let {name} {signature_of(parameters, UNIT)} = {body}")
        return name, curried(parameters, UNIT)

    def _parameter(self) -> tuple[str, Shape]:
        """The value is generated."""
        context, name = self._context(), self.name("x")
        parameters = {**context, name: self._subject(context)}
        return self._declare(parameters, self._use(name, _flattened(parameters)))

    def _constant(self) -> tuple[str, Shape]:
        """The value is written out, at the top level or inside the function that probes it."""
        context, name, is_local = self._context(), self.name("c"), self.chance(50)
        known = context if is_local else {}
        shape = self._subject(known)
        statement = f"let {name} : {shape} = {self.value(shape, _flattened(known), 2)}"
        use = self._use(name, _flattened({**context, name: shape}))
        if not is_local:
            self.statements.append(statement)
        return self._declare(context, f"{statement} in {use}" if is_local else use)

    def _recursion(self) -> tuple[str, Shape]:
        """The value goes into a recursive call or comes out of one, which a proof must assume."""
        parameters = self._context()
        shape, name, answer = self._subject(parameters), self.name("f"), self.name("r")
        goes_in = self.chance(25)
        probed = self.name("x") if goes_in else answer
        if goes_in or self.chance(30):
            parameters[probed if goes_in else self.name("x")] = shape
        result = self.plain(parameters) if goes_in else shape
        scope = {"n": INT, **_flattened(parameters)}
        arguments = [
            self.value(each, {"n": INT}, 2) if other == probed or self.chance(10) else other
            for other, each in parameters.items()
        ]
        parameters["n"] = INT
        callee = self.name("g") if self.chance(25) else name
        if parameters.keys() - {"n", ORACLE} and self.chance(20):
            probed = self.random.choice([each for each in parameters if each not in ("n", ORACLE)])
        use = self._use(probed, with_value(scope, answer, result))
        returned = answer if self.chance(60) else self.value(result, scope, 2)
        body = (
            f"if n <= 0 then {self.value(result, scope, 2)} else "
            f"let {answer} = {callee} {' '.join(arguments)} (n - 1) in let _ = {use} in {returned}"
        )
        head, names = f"{name} {signature_of(parameters, result)} =", " ".join(parameters)
        self.statements.append(
            f"let rec {head} {body}"
            if callee == name
            else f"let {head} let rec {callee} {names} = {body} in {callee} {names}"
        )
        return name, curried(parameters, result)

    def _later_call(self) -> None:
        """A function that keeps its type on generated arguments is given written ones."""
        name, shape = self.random.choice((self._parameter, self._recursion, self._recursion))()
        scope = {name: shape}
        if self.chance(40):
            call, shape = self.call(name, scope, stops=45)
            name = self.name("c")
            self.statements.append(f"let {name} = {'let _ = input in ' * self.chance(15)}{call}")
            scope = with_value({}, name, shape)
        parameters = {self.name("x"): INT}
        self._declare(parameters, self._use(name, {**scope, **parameters}))


def _flattened(parameters: Scope) -> Scope:
    scope = {}
    for name, shape in parameters.items():
        scope = with_value(scope, name, shape)
    return scope
