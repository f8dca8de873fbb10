"""The types that have no parts."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from bluejay.analysis.effects import NO_EFFECT, OF_KEYWORDS, Effect
from bluejay.runtime.signals import Cause, Failure, mismatch
from bluejay.runtime.types.base import NO_MEMBER, Type
from bluejay.runtime.values import Opaque, Value
from bluejay.smt.terms import SymBool, SymInt

if TYPE_CHECKING:
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site
    from bluejay.runtime.types.parametric import Supply
    from bluejay.runtime.values import Structure, Writer


class _Leaf(Type):
    """Its check looks at the value alone, and so tells membership outright."""

    __slots__ = ()
    is_atomic = True

    def admits(self, machine: Machine, value: Value) -> bool | None:
        try:
            self.check(machine, value)
        except Failure:
            return False
        return True

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        return 1


class Atom(_Leaf):
    __slots__ = ()
    word: str

    def __init__(self) -> None:
        super().__init__(OF_KEYWORDS[self.word])

    def write(self, out: Writer) -> None:
        out.put(self.word)

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {self.word}

    def structure(self) -> Structure:
        return self.word, ()


class IntType(Atom):
    __slots__ = ()
    word = "int"
    native = int

    def generate(self, machine: Machine, site: Site) -> Value:
        return machine.integer(site)

    def check(self, machine: Machine, value: Value) -> None:
        if type(value) is not int and type(value) is not SymInt:
            raise mismatch(value, "is not an integer")


class BoolType(Atom):
    __slots__ = ()
    word = "bool"
    native = bool

    def generate(self, machine: Machine, site: Site) -> Value:
        return machine.boolean(site)

    def check(self, machine: Machine, value: Value) -> None:
        if type(value) is not bool and type(value) is not SymBool:
            raise mismatch(value, "is not a boolean")


class UnitType(Atom):
    __slots__ = ()
    word = "unit"
    native = type(None)

    def generate(self, machine: Machine, site: Site) -> Value:
        return None

    def check(self, machine: Machine, value: Value) -> None:
        if value is not None:
            raise mismatch(value, "is not `()`")


class TopType(Atom):
    __slots__ = ()
    word = "top"

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.allow_draw()
        return Opaque(self, None)

    def check(self, machine: Machine, value: Value) -> None:
        return

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return None


class BottomType(Atom):
    __slots__ = ()
    word = "bottom"

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.discard(Cause.PRECONDITION)

    def check(self, machine: Machine, value: Value) -> None:
        raise mismatch(value, "is a value, and `bottom` has none")

    def size(self, machine: Machine, enclosing: list[Type]) -> float:
        return NO_MEMBER

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return set()


class TypeType(Atom):
    __slots__ = ()
    word = "type"

    def generate(self, machine: Machine, site: Site) -> Value:
        machine.allow_draw()
        abstract = AbstractType(site.key if isinstance(site.key, str) else None)
        origin = machine.context.origin
        abstract.is_answer, abstract.maker = origin.is_answer, origin.supply
        machine.hooks.made_abstract(machine, abstract)
        return abstract

    def check(self, machine: Machine, value: Value) -> None:
        if not isinstance(value, Type):
            raise mismatch(value, "is not a type")


class AbstractType(_Leaf):
    __slots__ = ("is_answer", "made", "maker", "name")

    def __init__(self, name: str | None) -> None:
        super().__init__(NO_EFFECT)
        self.name = name
        """What the program calls it, for reports."""
        self.is_answer = False
        """Whether a generated function returned it."""
        self.maker: Supply | None = None
        """What that function had, if it is held to parametricity."""
        self.made: list[tuple[Opaque, Supply]] = []
        """Each member of such a type, with all that it may have been built from."""

    @property
    def is_comparable(self) -> bool:
        """False where a proof lets it stand for a type whose members have no `==`."""
        return not self.effects & Effect.LACKS_EQUALITY

    def generate(self, machine: Machine, site: Site) -> Value:
        member, supply = Opaque(self, machine.integer(site)), machine.context.origin.supply
        if self.maker is not None and supply is not None:
            self.made.append((member, supply))
        return member

    def check(self, machine: Machine, value: Value) -> None:
        if type(value) is not Opaque or value.type is not self:
            known_as = "the abstract type" + (f" `{self.name}`" if self.name else " asked for")
            raise mismatch(value, f"is not of {known_as}, which could be any type")

    def shapes(self, machine: Machine) -> set[Hashable] | None:
        return {self}

    def structure(self) -> Structure:
        return id(self), ()

    def write(self, out: Writer) -> None:
        out.put(f"<{out.abstract_name(self)}>")


def atoms() -> dict[str, Atom]:
    """A set of its own for each program, since a type remembers the list type made from it."""
    made = (IntType(), BoolType(), UnitType(), TopType(), BottomType(), TypeType())
    return {atom.word: atom for atom in made}
