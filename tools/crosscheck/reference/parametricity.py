"""A generated polymorphic function returns, at its type parameter, only what it can get."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from tools.crosscheck.reference.run import Discard, Forbidden, Run
from tools.crosscheck.reference.types import Alias, Signature
from tools.crosscheck.reference.values import (
    Held,
    Module,
    Type,
    Value,
    as_type,
    generate,
    makes_new_types,
)


class Supply(NamedTuple):
    """The type parameters of a generated function, and the other arguments that it has had."""

    parameters: tuple[Parameter, ...] = ()
    arguments: tuple[Held, ...] = ()


@dataclass(eq=False)
class Parameter(Alias):
    """A type argument, as the function that got it sees it. To all others it is the argument."""

    argument: Type

    def meaning(self, run):
        return self.argument

    def generate(self, run):
        is_own = run.supply is not None and self in run.supply.parameters
        if not is_own or run.forbidden is Forbidden.DRAWS:
            return generate(run, self.argument)
        at_hand = run.supply.arguments
        while at_hand:
            value, held_as = run.choose_among(at_hand)
            if held_as is self:
                return value
            at_hand = as_type(run, held_as).contents(run, value)
        raise Discard


def receive(
    run: Run, supply: Supply | None, domain: Value, argument: Value
) -> tuple[Supply, Value]:
    """The supply with one more argument, and that argument as the codomain is to see it."""
    parameters, arguments = supply or Supply()
    if makes_new_types(domain) and isinstance(argument, Type):
        parameter = Parameter(argument)
        return Supply((*parameters, parameter), arguments), parameter
    if isinstance(domain, Signature) and type(argument) is Module:
        abstract = {
            label: Parameter(argument.fields[label])
            for label, member in domain.members.items()
            if isinstance(argument.fields.get(label), Type) and makes_new_types(member.settled(run))
        }
        parameters = (*parameters, *abstract.values())
        argument = Module(domain.as_declared(run, argument.fields | abstract))
    return Supply(parameters, (*arguments, (argument, domain))), argument
