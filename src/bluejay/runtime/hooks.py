"""The points at which tracing, proving and plain running differ from searching."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bluejay.runtime.bindings import Declared
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.types.arrows import Arrow, Generated
    from bluejay.runtime.values import Arguments, Cell, Function, Value
    from bluejay.runtime.wrappers import Promise
    from bluejay.syntax.tree import Let


class Hooks:
    """As a search needs them."""

    explores = True
    """Whether side checks may be left out, so that a value that passed may still be faulty."""
    traces = False
    """Whether code is compiled to note its calls, at the cost of proper tail calls."""
    checks_results = False
    fuses = True

    def read(self, machine: Machine, number: Value) -> None:
        """`input` gave a number."""

    def owe(self, promise: Promise, arguments: Arguments) -> Value:
        """A wrapper passes a call on."""
        return promise.function.inner, promise.where, arguments, promise

    def answer(self, machine: Machine, function: Generated, argument: Value, site: Site) -> Value:
        """A generated function needs a result."""
        return function.type.result(argument).generate(machine, site)

    def calling(self, machine: Machine, arrow: Arrow, function: Function, argument: Value) -> None:
        """A check is about to call a function on a generated argument."""

    def vouches(self, machine: Machine, function: Function, arrow: Arrow) -> bool:
        """Whether a function is known to have a type."""
        return False

    def provided(self, machine: Machine, group: list[Declared]) -> None:
        """A statement has been evaluated for the sake of a later one."""

    def tie(self, machine: Machine, statement: Let, cells: tuple[Cell, ...]) -> None:
        """The cells of a `let rec` hold its plain functions, which may be replaced."""


class Contracts(Hooks):
    """For `bluejay run`, where annotations are checked as values flow through them."""

    explores = False
    checks_results = True
