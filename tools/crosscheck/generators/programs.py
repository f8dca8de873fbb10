"""Random programs of one to three declarations."""

from __future__ import annotations

from random import Random

from tools.crosscheck.generators.expressions import ExpressionMaker
from tools.crosscheck.generators.shapes import (
    BOOL,
    INT,
    LIBRARY,
    TYPE,
    Scope,
    Shape,
    curried,
    extended,
    signature_of,
    with_definitions,
)


def generate_program(random: Random) -> str:
    return ProgramMaker(random).program()


def generate_runnable(random: Random) -> str:
    """Its last statement calls what is above it, so that a run has something to show."""
    return ProgramMaker(random).program(ends_in_a_call=True)


class ProgramMaker(ExpressionMaker):
    def program(self, ends_in_a_call: bool = False) -> str:
        scope: Scope = {}
        statements = []
        for _ in range(self.random.choice((1, 1, 2, 2, 3))):
            make = self.random.choice((self._function, self._value, *[self._recursion] * 2))
            name = self.name("f")
            statement, shape = make(name, scope)
            statements.append(statement)
            scope = extended(scope, name, shape)
        if ends_in_a_call:
            statements.append(f"let {self.name('r')} = {self.call(name, scope, 1)[0]}")
        return with_definitions(LIBRARY, statements)

    def _value(self, name: str, scope: Scope) -> tuple[str, Shape]:
        shape = self.function(scope, 2) if self.chance(50) else self.shape(scope, 2)
        annotation = "" if self.chance(15) else f" : {shape}"
        return f"let {name}{annotation} = {self.expression(shape, scope, 2)}", shape

    def _function(self, name: str, scope: Scope) -> tuple[str, Shape]:
        parameters: Scope = {self.name("a"): TYPE} if self.chance(25) else {}
        inner = {**scope, **parameters}
        for _ in range(self.random.randint(1, 2)):
            parameter = self.name("x")
            parameters[parameter] = self.shape(inner, 2)
            inner = extended(inner, parameter, parameters[parameter])
        result = self.shape(inner, 1)
        body = self.expression(result, inner, 3)
        return f"let {name} {signature_of(parameters, result)} = {body}", curried(
            parameters, result
        )

    def _recursion(self, name: str, scope: Scope) -> tuple[str, Shape]:
        """Recursion on the last parameter: alone, mutual, or in a helper with no annotation."""
        parameters: Scope = {self.name("a"): TYPE} if self.chance(25) else {}
        inner = {**scope, **parameters}
        for _ in range(self.random.choice((0, 0, 1, 1, 2))):
            other = self.name("x")
            parameters[other] = self.shape(inner, self.random.randint(0, 2))
            inner = extended(inner, other, parameters[other])
        subject, item = self.name("x"), self.shape(inner, 0)
        natural = Shape("refine", "v >= 0", parts=(INT,))
        structures = (Shape("list", parts=(item,)), Shape("tree", "chain", parts=(item,)))
        parameters[subject] = self.random.choice((INT, natural, structures[0], *structures))
        inner = extended(inner, subject, parameters[subject])
        result = self.random.choice((INT, INT, BOOL, Shape("list", parts=(INT,)), *structures))
        if self.chance(35):
            result = self.shape(inner, 2)
        elif self.chance(60):
            result = self.refined(result, inner)
        signature, names = f"{signature_of(parameters, result)} =", " ".join(parameters)
        if len(parameters) > 1 and self.chance(30):
            leading = {other: shape for other, shape in parameters.items() if other != subject}
            last = Shape("-->", subject, parts=(parameters[subject], result))
            signature = f"{signature_of(leading, last)} = fun {subject} ->"

        def body(callee: str) -> str:
            return self._recursive_body(callee, parameters, result, inner)

        partner = self.name("g")
        statement = self.random.choice(
            (
                lambda: f"let rec {name} {signature} {body(name)}",
                lambda: f"let rec {name} {signature} {body(name)}",
                lambda: (
                    f"let rec {partner} {names} = {body(partner)}\n"
                    f"let {name} {signature} {partner} {names}"
                ),
                lambda: (
                    f"let {name} {signature}"
                    f" let rec {partner} {names} = {body(partner)} in {partner} {names}"
                ),
                lambda: (
                    f"let rec {name} {signature} {body(partner)}\n"
                    f"and {partner} {signature if self.chance(60) else names + ' ='} {body(name)}"
                ),
            )
        )()
        return statement, curried(parameters, result)

    def _recursive_body(self, callee: str, parameters: Scope, result: Shape, scope: Scope) -> str:
        *others, subject = parameters
        # An `assume` of the very refinement would leave an induction nothing to prove.
        goal = result.bare() if self.chance(75) else result

        def step(smaller: str, inner: Scope) -> str:
            rest = " ".join(
                other if self.chance(50) else self.expression(parameters[other], inner, 1)
                for other in others
            )
            answer = self.name("r")
            inner = extended(inner, answer, result)
            if goal.erased() == INT and self.chance(60):
                combined = f"{answer} {self.random.choice('++-*')} {self.expression(INT, inner, 0)}"
            elif goal.bare().kind == "list" and self.chance(60):
                combined = f"{self.expression(goal.bare().parts[0], inner, 1)} :: {answer}"
            else:
                combined = self.expression(goal, inner, 2)
            if self.chance(8):
                # Reached only if the call returns, so a proof must not assume too much of it.
                combined = "assert false"
            if self.chance(25):
                rare = (
                    f"{self.random.choice(self.measures(inner))[0]} == {self.random.randint(2, 6)}"
                )
                combined = f"if {rare} then {self.expression(goal, inner, 1)} else {combined}"
            return f"let {answer} = {callee} {rest} {smaller} in {combined}"

        base = self.expression(goal, scope, 1)
        if parameters[subject].bare() == INT:
            test = self.random.choice(("<= 0", "<= 0", "== 0", "< 2"))
            smaller = f"({subject} - {self.random.choice('1112')})"
            return f"if {subject} {test} then {base} else {step(smaller, scope)}"
        (empty, _), (pattern, inner) = self.cases(subject, scope)
        smaller = pattern.split()[-1] + (".next" if pattern.startswith("`") else "")
        return f"match {subject} with | {empty} -> {base} | {pattern} -> {step(smaller, inner)} end"
