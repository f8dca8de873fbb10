"""Turns templates into Python functions that run on one machine."""

from __future__ import annotations

from types import MethodType
from typing import TYPE_CHECKING, Any

from bluejay.runtime import bindings, calls, operators, values
from bluejay.runtime.codegen import FunctionWriter
from bluejay.runtime.templates import Fusion, Template
from bluejay.runtime.types.arrows import Arrow
from bluejay.runtime.types.atoms import AbstractType, atoms
from bluejay.runtime.types.combined import Intersection, Singleton
from bluejay.runtime.types.lists import list_type
from bluejay.runtime.types.records import RecordType, Signature
from bluejay.runtime.types.recursive import recursive_type
from bluejay.runtime.types.refinements import Refinement
from bluejay.runtime.types.variants import VariantType
from bluejay.runtime.values import Code, Primitive, Value
from bluejay.runtime.wrappers import call_wrapped

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.scoping import Scopes

_PLAIN: tuple[Any, ...] = (
    *(type, int, bool, tuple, isinstance, len),
    *(values.Cell, values.Closure, values.Cons, values.Function, values.Lazy, values.Module),
    *(values.Opaque, values.Record, values.Variant, values.list_of, operators.SymBool),
    *(calls.begin, calls.settle, calls.start, call_wrapped, operators.SymInt),
    *(operators.boolean, operators.halt, operators.prepend, operators.project),
    *(operators.unbound, operators.unmatched),
    *(AbstractType, Arrow, Intersection, RecordType, Refinement, Signature, Singleton),
    *(VariantType, list_type),
)
_ON_MACHINE: tuple[Any, ...] = (
    *(operators.arithmetic, operators.equality, operators.logic, operators.test, operators.unary),
    *(bindings.declare, bindings.tie, bindings.uphold, recursive_type),
)


class Compiler:
    def __init__(self, machine: Machine, scopes: Scopes) -> None:
        self.machine = machine
        self.scopes = scopes
        self._constants: dict[str, Value] = {
            **atoms(),
            "list": Primitive("list", 1, lambda _, where, given: list_type(given[0], where)),
            "singletype": Primitive(
                "singletype", 1, lambda _, where, given: Singleton(given[0], where)
            ),
        }
        self._library: dict[str, Any] = {
            **{helper.__name__: helper for helper in _PLAIN},
            **{helper.__name__: MethodType(helper, machine) for helper in _ON_MACHINE},
            "m": machine,
            "NIL": values.NIL,
        }

    def keyword(self, word: str) -> Value:
        """A built-in type, or the one abstract type that an unbound `'a` stands for."""
        if word not in self._constants:
            self._constants[word] = AbstractType(word)
        return self._constants[word]

    def intrinsic(self, name: str) -> Value | None:
        if not name.startswith("$"):
            return None
        if name not in self._constants:
            from bluejay.runtime.intrinsics import intrinsic

            self._constants[name] = intrinsic(self.machine, name)
        return self._constants[name]

    def compile(self, template: Template, fusion: Fusion | None) -> Code:
        writer = FunctionWriter(self, template, fusion)
        text = writer.write()
        namespace = {"__builtins__": self._library, **writer.constants}
        # The text holds only names made by the writer, and literals written by `repr`.
        exec(compile(text, "<bluejay>", "exec"), namespace)
        code: Code = namespace["code"]
        return code
