"""`char` and `string`. A generated string is a lazy list of characters."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from bluejay.runtime.signals import Cause, mismatch
from bluejay.runtime.types.atoms import Atom
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.values import Text
from bluejay.smt.terms import SymInt
from bluejay.syntax.strings import is_scalar_value

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.values import Value

SIMPLEST_CHARACTER = ord("a")
"""A character is drawn as its distance from this one, so that shrinking leads to plain letters."""
_LAST_CODE_POINT = 0x10FFFF
_FIRST_SURROGATE, _LAST_SURROGATE = 0xD800, 0xDFFF


class CharType(Atom):
    __slots__ = ()
    word = "char"

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.allow_draw()
        machine.note_question()
        oracle = machine.oracle
        distance = oracle.character(site)
        if isinstance(distance, int):
            code: Value = distance + SIMPLEST_CHARACTER
        else:
            code = oracle.algebra.add(distance, SIMPLEST_CHARACTER)
        for condition in _scalar_conditions(machine, code):
            if not (condition if type(condition) is bool else oracle.constrain(condition)):
                machine.discard(Cause.PRECONDITION)
        return code

    def check(self, machine: Machine, value: Value) -> None:
        if not is_character(machine, value):
            raise mismatch(value, "is not a character")

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {"int"}


class StringType(Atom):
    __slots__ = ("codes",)
    word = "string"
    native = Text

    def __init__(self, character: CharType) -> None:
        super().__init__()
        self.codes = character.listed = ListType(character)

    def generate(self, machine: Machine, site: Site) -> Value:
        return Text(self.codes.generate(machine, site), 0)

    def check(self, machine: Machine, value: Value) -> None:
        if type(value) is not Text:
            raise mismatch(value, "is not a string")


def is_character(machine: Machine, value: Value) -> bool:
    """Whether it is a Unicode scalar value. A caller that gets `False` must fail."""
    if type(value) not in (int, SymInt):
        return False
    return all(machine.insist(each, None) for each in _scalar_conditions(machine, value))


def _scalar_conditions(machine: Machine, code: Value) -> list[Value]:
    if type(code) is int:
        return [is_scalar_value(code)]
    algebra = machine.oracle.algebra
    below = algebra.compare("<", code, _FIRST_SURROGATE)
    return [
        algebra.compare(">=", code, 0),
        algebra.compare("<=", code, _LAST_CODE_POINT),
        algebra.connect("or", below, algebra.compare(">", code, _LAST_SURROGATE)),
    ]
