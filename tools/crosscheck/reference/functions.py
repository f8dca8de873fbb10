"""The types of functions, the functions that they generate, and their wrappers."""

from dataclasses import dataclass, field

from tools.crosscheck.reference.code import TypeCode
from tools.crosscheck.reference.equality import are_equal_arguments
from tools.crosscheck.reference.parametricity import Supply, receive
from tools.crosscheck.reference.run import Error, Forbidden, Run, Unspecified
from tools.crosscheck.reference.types import Shaped
from tools.crosscheck.reference.values import (
    Function,
    Type,
    Value,
    Wrapper,
    apply,
    check,
    generate,
    makes_new_types,
    wrap,
)


@dataclass(eq=False)
class Arrow(Shaped):
    domain: Value
    codomain: TypeCode
    is_deterministic: bool

    def generate(self, run):
        if self.is_deterministic:
            run.note_draw()  # Its answers are fixed now, though they are chosen when asked for.
        return Generated(self, run.supply, run.extra)

    def admits(self, run, value):
        return isinstance(value, Function)

    def check_inside(self, run, value):
        run.by_trial(lambda: self._try_once(run, value))

    def _try_once(self, run: Run, function: Function) -> None:
        argument = generate(run, self.domain)
        expected = self.codomain.enter(run, argument)
        with run.forbidding(Forbidden.DRAWS if self.is_deterministic else Forbidden.NOTHING):
            result = apply(run, function, argument)
        check(run, expected, result)

    def wrap(self, run, value):
        return Wrapped(value, self) if isinstance(value, Function) else value

    def check_argument(self, run: Run, argument: Value) -> None:
        run.optionally(lambda: check(run, self.domain, argument))

    def structure(self, run):
        return self.is_deterministic, self.wrapped_parts(run)

    def wrapped_parts(self, run):
        return self.domain, self.codomain.settled(run)

    def contents(self, run, value):
        if not self.admits(run, value):
            return ()
        if makes_new_types(self.domain):
            # A polymorphic callback could also be used at any type that is built from these.
            run.is_approximate = True
            argument = run.choose_among(run.supply.parameters)
        else:
            argument = generate(run, self.domain)
        try:
            return [(apply(run, value, argument), self.codomain.enter(run, argument))]
        except Error:
            # The callback has a check of its own, and the language asks no more of it than that.
            raise Unspecified from None


class Wrapped(Wrapper):
    def call(self, run, argument):
        arrow = self.type
        arrow.check_argument(run, argument)
        wrapped = wrap(run, arrow.domain, argument)
        expected = arrow.codomain.enter(run, argument)
        return wrap(run, expected, apply(run, self.inner, wrapped))


@dataclass(eq=False)
class Generated(Function):
    type: Arrow
    supply: Supply | None
    extra: Type | None
    answers: list[tuple[Value, Value]] = field(default_factory=list)

    def call(self, run, argument):
        self.type.check_argument(run, argument)
        if not self.type.is_deterministic:
            return self._answer(run, argument)
        with run.setting(forbidden=Forbidden.NOTHING):
            for earlier, answer in self.answers:
                if are_equal_arguments(run, earlier, argument):
                    return answer
            answer = self._answer(run, argument)
        self.answers.append((argument, answer))
        return answer

    def _answer(self, run: Run, argument: Value) -> Value:
        supply, argument = receive(run, self.supply, self.type.domain, argument)
        with run.setting(supply=supply, extra=self.extra):
            return generate(run, self.type.codomain.enter(run, argument))
