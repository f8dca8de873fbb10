"""Operations on strings, and the primitives that the library is written over."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.runtime.comparison import order
from bluejay.runtime.operators import wrong_kind
from bluejay.runtime.signals import Abandoned
from bluejay.runtime.types.lists import ListType
from bluejay.runtime.types.strings import CharType, is_character
from bluejay.runtime.values import NIL, Arguments, Cons, Lazy, Primitive, Text, Value, list_of
from bluejay.syntax.limits import MAX_STRING_LENGTH
from bluejay.syntax.tree import PRIMITIVES

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.syntax.tree import Binary, Node


def concatenate(machine: Machine, node: Binary, left: Value, right: Value) -> Text:
    for operand, side in ((node.left, left), (node.right, right)):
        if type(side) is not Text:
            wrong_kind("`^` needs strings", operand, side)
    if right.codes is NIL:
        return Text(left.codes, left.known_length)
    codes, rest = [], _opened(machine, left.codes)
    while rest is not NIL:
        machine.spend()
        codes.append(rest.head)
        rest = _opened(machine, rest.tail)
    return _limited(node, list_of(codes, right.codes), len(codes) + right.known_length)


def primitive(machine: Machine, word: str) -> Primitive:
    operation = _OPERATIONS[word]

    def code(_: Primitive, where: Node, arguments: Arguments) -> Value:
        return operation(machine, where, *arguments)

    return Primitive(word, PRIMITIVES[word], code)


def _to_list(machine: Machine, where: Node, text: Value) -> Value:
    if type(text) is not Text:
        wrong_kind("a string is needed", where, text)
    return text.codes


def _of_list(machine: Machine, where: Node, codes: Value) -> Text:
    length, rest = 0, codes
    while not _holds_characters(rest):
        machine.spend()
        rest = _opened(machine, rest)
        if rest is NIL:
            break
        if type(rest) is not Cons or not is_character(machine, rest.head):
            wrong_kind("a list of characters is needed", where, codes)
        length, rest = length + 1, rest.tail
    return _limited(where, codes, length)


def _holds_characters(rest: Value) -> bool:
    made_by = rest.types[0] if isinstance(rest, Lazy) and rest.value is None else None
    return isinstance(made_by, ListType) and isinstance(made_by.item, CharType)


def _opened(machine: Machine, rest: Value) -> Value:
    return machine.force(rest) if isinstance(rest, Lazy) else rest


def _limited(where: Node, codes: Value, length: int) -> Text:
    if length > MAX_STRING_LENGTH:
        reason = f"a string grew past the limit of {MAX_STRING_LENGTH:,} characters"
        raise Abandoned("limit", reason, where)
    return Text(codes, length)


_OPERATIONS: dict[str, Value] = {"%to_list": _to_list, "%of_list": _of_list, "%compare": order}
