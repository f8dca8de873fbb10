"""Turns templates into Python functions that run on one machine."""

from __future__ import annotations

from types import CodeType, FunctionType, MethodType
from typing import TYPE_CHECKING, Any

from bluejay.runtime import bindings, calls, operators, values
from bluejay.runtime.compile.codegen import FunctionWriter
from bluejay.runtime.compile.templates import Fusion, Template
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.atoms import AbstractType, atoms
from bluejay.runtime.types.base import Type
from bluejay.runtime.types.lists import list_type
from bluejay.runtime.types.records import RecordType, Signature
from bluejay.runtime.types.recursive import recursive_type
from bluejay.runtime.types.singletons import Singleton
from bluejay.runtime.types.variants import VariantType
from bluejay.runtime.values import Arguments, Code, Primitive, Value
from bluejay.runtime.wrappers import call_wrapped
from bluejay.smt.terms import SymBool, SymInt

if TYPE_CHECKING:
    from bluejay.analysis.scoping import Scopes
    from bluejay.runtime.machine import Machine
    from bluejay.syntax.tree import Node

_PLAIN: tuple[Any, ...] = (
    *(type, int, bool, tuple, isinstance, len),
    *(values.Cell, values.Closure, values.Cons, values.Function, values.Lazy, values.Module),
    *(
        values.Opaque,
        values.Record,
        values.Text,
        values.Tuple,
        values.Variant,
        values.list_of,
        SymBool,
    ),
    *(calls.apply, calls.begin, calls.settle, calls.start, call_wrapped, SymInt),
    *(operators.boolean, operators.prepend, operators.project),
    *(operators.either, operators.unbound, operators.unmatched, operators.updated),
    *(AbstractType, Arrow, RecordType, Signature, Type, VariantType),
)
_ON_MACHINE: tuple[Any, ...] = (
    *(operators.arithmetic, operators.equality, operators.logic, operators.test, operators.unary),
    *(bindings.declare, bindings.tie, bindings.uphold, operators.halt, recursive_type),
)


class Compiler:
    def __init__(self, machine: Machine, scopes: Scopes) -> None:
        self.machine = machine
        self.scopes = scopes
        self.accelerates = False
        """Whether long counting loops may be skipped through."""
        self._constants: dict[str, Value] = {
            **atoms(),
            "list": Primitive("list", 1, lambda _, where, given: list_type(given[0], where)),
            "singletype": Primitive(
                "singletype", 1, lambda _, where, given: Singleton(given[0], where)
            ),
        }
        self._compiled: dict[str, CodeType] = {}
        """Functions that differ only in their names and numbers share a text."""
        self._library: dict[str, Any] = {
            **{helper.__name__: helper for helper in _PLAIN},
            **{helper.__name__: MethodType(helper, machine) for helper in _ON_MACHINE},
            "m": machine,
            "Refinement": machine.hooks.refinement,
            "resume": self._resume,
            "spend": self._spend,
            "holds": self._holds,
            "NIL": values.NIL,
            "FIELDED": (values.Record, values.Module),
        }

    def keyword(self, word: str) -> Value:
        """A built-in type or function, or the one abstract type that an unbound `'a` stands for."""
        if word not in self._constants:
            self._constants[word] = self._made_on_demand(word)
        return self._constants[word]

    def _made_on_demand(self, word: str) -> Value:
        """Few programs use these, so their modules are not imported at start-up."""
        if word.startswith("'"):
            return AbstractType(word)
        if word in ("char", "string"):
            from bluejay.runtime.types.strings import CharType, StringType

            return CharType() if word == "char" else StringType(self.keyword("char"))
        if word == "subtype":
            from bluejay.runtime.types.subtypes import Subtype

            return Primitive(word, 1, lambda _, where, given: Subtype(given[0], where))
        from bluejay.runtime.text import primitive

        return primitive(self.machine, word)

    def intrinsic(self, name: str) -> Value | None:
        if not name.startswith("$"):
            return None
        if name not in self._constants:
            from bluejay.runtime.intrinsics import intrinsic

            self._constants[name] = intrinsic(self.machine, name)
        return self._constants[name]

    def _spend(self, closure: values.Closure) -> None:
        self.machine.spend()
        closure.template.note_call(closure)

    def _holds(self, condition: Node, value: Value) -> bool:
        return value if type(value) is bool else operators.test(self.machine, condition, value)

    def _resume(self, function: Any, where: Node, arguments: Arguments) -> Arguments:
        """Refuels in a recursive function. Each failure to leap doubles the wait for the next."""
        machine = self.machine
        machine.refuel()
        closure = getattr(function, "inner", function)
        tries = machine.acceleration_tries.get(closure.template, 0) + 1
        machine.acceleration_tries[closure.template] = tries
        if tries & (tries - 1):
            return arguments
        from bluejay.runtime.acceleration import accelerate

        later = accelerate(machine, closure, where, arguments)
        if later is not arguments:
            del machine.acceleration_tries[closure.template]
        return later

    def writer(self, template: Template, fusion: Fusion | None) -> FunctionWriter:
        return FunctionWriter(self, template, fusion)

    def compile(self, template: Template, fusion: Fusion | None) -> Code:
        writer = self.writer(template, fusion)
        text = writer.write()
        compiled = self._compiled.get(text)
        if compiled is None:
            # The text holds only names made by the writer, and labels written by `repr`.
            parts = compile(text, "<bluejay>", "exec").co_consts
            compiled = self._compiled[text] = next(p for p in parts if isinstance(p, CodeType))
        # A copy, since Python specialises a code object to the globals that it runs with.
        return FunctionType(compiled.replace(), {"__builtins__": self._library, **writer.constants})
