"""The types of data: what each generates, what it accepts, and how it wraps."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from tools.crosscheck.reference.code import TypeCode
from tools.crosscheck.reference.run import CHARACTERS, INTEGERS, Discard, Forbidden, Run
from tools.crosscheck.reference.values import (
    Function,
    Module,
    Opaque,
    Record,
    Tuple,
    Type,
    Value,
    Variant,
    admits,
    apply,
    as_boolean,
    check,
    generate,
    is_character,
    require,
    wrap,
)


class Shaped(Type):
    """A type whose check begins with the outermost shape of the value."""

    def check(self, run, value):
        require(self.admits(run, value), "a value has the wrong shape for its type")
        self.check_inside(run, value)

    def check_inside(self, run: Run, value: Value) -> None:
        return


@dataclass(eq=False)
class Atom(Shaped):
    make: Callable[[Run], Value]
    accepts: Callable[[Value], bool]
    has_new_types: bool = False

    def generate(self, run):
        return self.make(run)

    def admits(self, run, value):
        return self.accepts(value)


class Abstract(Shaped):
    def generate(self, run):
        return Opaque(self, run.draw(INTEGERS))

    def admits(self, run, value):
        return type(value) is Opaque and value.type is self

    def contents(self, run, value):
        run.is_approximate = True  # It may be a container that another argument can open.
        return ()


def _new_type(run: Run) -> Type:
    run.note_draw()
    return Abstract()


def _anything(run: Run) -> Value:
    run.note_draw()
    return Opaque(TOP, None)


def _nothing(run: Run) -> Value:
    raise Discard


INT = Atom(lambda run: run.draw(INTEGERS), lambda value: type(value) is int)
BOOL = Atom(lambda run: run.draw((False, True)), lambda value: type(value) is bool)
UNIT = Atom(lambda run: None, lambda value: value is None)
CHAR = Atom(lambda run: run.draw(CHARACTERS), is_character)
STRING = Atom(
    lambda run: "".join(map(chr, ListType(CHAR).generate(run))), lambda value: type(value) is str
)
TOP = Atom(_anything, lambda value: True)
BOTTOM = Atom(_nothing, lambda value: False)
TYPE = Atom(_new_type, lambda value: isinstance(value, Type), has_new_types=True)


@dataclass(eq=False)
class ListType(Shaped):
    item: Value

    def generate(self, run):
        items = []
        while run.draw(("[]", "::")) == "::":
            items.append(generate(run, self.item))
        return tuple(items)

    def admits(self, run, value):
        return type(value) is tuple

    def check_inside(self, run, value):
        for item in value:
            check(run, self.item, item)

    def wrap(self, run, value):
        if not self.admits(run, value):
            return value
        return tuple([wrap(run, self.item, item) for item in value])

    def structure(self, run):
        return None, (self.item,)

    def wrapped_parts(self, run):
        return (self.item,)

    def contents(self, run, value):
        return [(item, self.item) for item in value] if self.admits(run, value) else ()


@dataclass(eq=False)
class TupleType(Shaped):
    items: tuple[Value, ...]

    def generate(self, run):
        return Tuple(tuple([generate(run, item) for item in self.items]))

    def admits(self, run, value):
        return type(value) is Tuple and len(value.items) == len(self.items)

    def check_inside(self, run, value):
        for part, item in self.contents(run, value):
            check(run, item, part)

    def wrap(self, run, value):
        if not self.admits(run, value):
            return value
        return Tuple(tuple([wrap(run, item, part) for part, item in self.contents(run, value)]))

    def structure(self, run):
        return len(self.items), self.items

    def wrapped_parts(self, run):
        return self.items

    def contents(self, run, value):
        return list(zip(value.items, self.items, strict=True)) if self.admits(run, value) else ()


def _extended(run: Run, fields: dict[str, Value]) -> dict[str, Value]:
    """In a member of a subtype, each record has one more field, which no program can name."""
    return fields if run.extra is None else {**fields, "...": run.extra.generate(run)}


@dataclass(eq=False)
class _Labelled(Shaped):
    parts: dict[str, Value]

    def structure(self, run):
        labels = tuple(sorted(self.parts))
        return labels, [self.parts[label] for label in labels]

    def wrapped_parts(self, run):
        return list(self.parts.values())


class VariantType(_Labelled):
    def generate(self, run):
        tag = run.draw(tuple(self.parts))
        return Variant(tag, generate(run, self.parts[tag]))

    def admits(self, run, value):
        return type(value) is Variant and value.tag in self.parts

    def check_inside(self, run, value):
        check(run, self.parts[value.tag], value.payload)

    def wrap(self, run, value):
        if not self.admits(run, value):
            return value
        return Variant(value.tag, wrap(run, self.parts[value.tag], value.payload))

    def contents(self, run, value):
        return [(value.payload, self.parts[value.tag])] if self.admits(run, value) else ()


class RecordType(_Labelled):
    hides_fields = True

    def generate(self, run):
        fields = {label: generate(run, part) for label, part in self.parts.items()}
        return Record(_extended(run, fields))

    def admits(self, run, value):
        return type(value) is Record

    def check_inside(self, run, value):
        for label, part in self.parts.items():
            require(label in value.fields, "a record lacks a field of its type")
            check(run, part, value.fields[label])

    def wrap(self, run, value):
        if not self.admits(run, value):
            return value
        kept = [label for label in self.parts if label in value.fields]
        return Record({label: wrap(run, self.parts[label], value.fields[label]) for label in kept})

    def contents(self, run, value):
        fields = value.fields if self.admits(run, value) else {}
        return [(fields[label], part) for label, part in self.parts.items() if label in fields]


@dataclass(eq=False)
class Signature(Shaped):
    """The code of each member's type takes the earlier members."""

    members: dict[str, TypeCode]
    hides_fields = True

    def generate(self, run):
        fields = {}
        for label, member in self.members.items():
            fields[label] = generate(run, member.enter(run, *fields.values()))
        return Module(_extended(run, fields))

    def admits(self, run, value):
        return type(value) is Module

    def check_inside(self, run, value):
        earlier = []
        for label, member in self.members.items():
            require(label in value.fields, "a module lacks a member of its signature")
            check(run, member.enter(run, *earlier), value.fields[label])
            earlier.append(value.fields[label])

    def _is_complete(self, value: Value) -> bool:
        return type(value) is Module and self.members.keys() <= value.fields.keys()

    def wrap(self, run, value):
        if not self._is_complete(value):
            return value
        fields = {}
        for label, member in self.members.items():
            fields[label] = wrap(run, member.enter(run, *fields.values()), value.fields[label])
        return Module(fields)

    def structure(self, run):
        return tuple(self.members), [member.settled(run) for member in self.members.values()]

    def contents(self, run, value):
        if not self._is_complete(value):
            return ()
        fields = self.as_declared(run, value.fields)
        return [
            (fields[label], member.enter(run, *map(fields.get, member.parameters)))
            for label, member in self.members.items()
        ]

    def as_declared(self, run: Run, fields: dict[str, Value]) -> dict[str, Value]:
        """To code that knows only the signature, the member `val s = list t` is `list t`."""
        fields = dict(fields)
        for label, member in self.members.items():
            declared = run.quietly(partial(member.enter, run, *map(fields.get, member.parameters)))
            if isinstance(declared, Singleton):
                fields[label] = declared.member
        return fields


@dataclass(eq=False)
class Refinement(Type):
    base: Value
    predicate: Value

    def holds(self, run: Run, value: Value) -> bool:
        with run.in_type_code(Forbidden.INPUT):
            return as_boolean(apply(run, self.predicate, value))

    def generate(self, run):
        value = generate(run, self.base)
        if not self.holds(run, value):
            raise Discard
        return value

    def check(self, run, value):
        def demand() -> None:
            require(self.holds(run, value), "a predicate does not hold")

        check(run, self.base, value)
        if run.untried is None:
            run.optionally(demand)
        else:
            demand()

    def wrap(self, run, value):
        return wrap(run, self.base, value)

    def admits(self, run, value):
        return admits(run, self.base, value)

    def structure(self, run):
        return None, (self.base, self.predicate)

    def wrapped_parts(self, run):
        return (self.base,)

    def contents(self, run, value):
        return [(value, self.base)]


@dataclass(eq=False)
class Singleton(Shaped):
    member: Value

    def generate(self, run):
        return self.member

    def admits(self, run, value):
        return isinstance(value, Type)

    def check_inside(self, run, value):
        run.by_trial(lambda: check(run, self.member, generate(run, value)))
        run.by_trial(lambda: check(run, value, generate(run, self.member)))

    def structure(self, run):
        return None, (self.member,)


class Alias(Type):
    """A type that acts as another does."""

    def meaning(self, run: Run) -> Value:
        raise NotImplementedError

    def generate(self, run):
        return generate(run, self.meaning(run))

    def check(self, run, value):
        check(run, self.meaning(run), value)

    def wrap(self, run, value):
        return wrap(run, self.meaning(run), value)

    def admits(self, run, value):
        return admits(run, self.meaning(run), value)

    def wrapped_parts(self, run):
        return (run.quietly(lambda: self.meaning(run)),)

    def contents(self, run, value):
        return [(value, self.meaning(run))]


@dataclass(eq=False)
class Recursive(Alias):
    """`mu t a. body`, with all of its arguments. `whole` is `t`, if that takes any."""

    body: TypeCode
    whole: Function | None = None
    arguments: tuple[Value, ...] = ()

    def meaning(self, run):
        with run.in_type_code(Forbidden.DRAWS):
            return self.body.enter(run, self.whole or self, *self.arguments)

    def structure(self, run):
        return None, (self.body, *self.arguments)


@dataclass(eq=False)
class Family(Function):
    """`mu t a. body`, with some of its arguments still to come."""

    body: TypeCode
    arity: int
    arguments: tuple[Value, ...] = ()

    def call(self, run, argument):
        arguments = (*self.arguments, argument)
        if len(arguments) < self.arity:
            return Family(self.body, self.arity, arguments)
        return Recursive(self.body, Family(self.body, self.arity), arguments)

    def structure(self, run):
        return len(self.arguments), (self.body, *self.arguments)
