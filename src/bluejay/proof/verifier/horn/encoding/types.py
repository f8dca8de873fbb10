"""What each type generates, checks and wraps.

A check returns nothing: the run goes on from where it was, since a check that never ends must not
hide an error. Wrapping a value that fails its type counts as an error.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import assert_never

from bluejay.proof.verifier.horn.encoding.forms import (
    KINDS,
    is_character,
    is_recursive,
    is_transparent,
    kind_of_members,
    part_for,
)
from bluejay.proof.verifier.horn.encoding.operators import selected
from bluejay.proof.verifier.horn.encoding.paths import (
    Context,
    Declined,
    Forbidden,
    Obstacle,
    Outcomes,
    Output,
    Path,
    assuming,
    in_turn,
)
from bluejay.proof.verifier.horn.encoding.summaries import Apply, Summaries
from bluejay.proof.verifier.horn.encoding.values import (
    STRING,
    UNIT,
    AbstractType,
    AnyTypeForm,
    Builtin,
    Compound,
    Data,
    Family,
    FieldsType,
    Kind,
    Opaque,
    Signature,
    TypeForm,
    Value,
    Variant,
    VariantType,
    kind_of,
    make,
    terms_in,
    with_fields,
)
from bluejay.proof.verifier.logic.sorts import BOOL, INT
from bluejay.proof.verifier.logic.terms import Operator, Term, apply, integer, variable


class Types:
    def __init__(self, summaries: Summaries, output: Output, call: Apply) -> None:
        self._summaries = summaries
        self._output = output
        self._apply = call
        self._serials = count()

    def generate(self, type_: Value, path: Path, context: Context) -> Outcomes:
        """Whether it may draw is for the caller to say."""
        form, parts = self._opened(type_)
        match form:
            case TypeForm.INT | TypeForm.BOOL:
                return [(path, variable("drawn", INT if form is TypeForm.INT else BOOL))]
            case TypeForm.UNIT:
                return [(path, UNIT)]
            case TypeForm.STRING:
                return [(path, STRING)]
            case TypeForm.CHAR:
                code = variable("drawn", INT)
                return [(after, code) for after in assuming(is_character(code), path)]
            case TypeForm.UNION:
                sides = enumerate(parts)
                return [
                    each for at, side in sides for each in self.generate(side, path, context.at(at))
                ]
            case TypeForm.TOP:
                return [(path, make(Data.TOP))]
            case TypeForm.BOTTOM:
                return []
            case TypeForm.TYPE:
                if context.repeats:
                    raise Declined(Obstacle.REPEATED_ABSTRACT_TYPE)
                return [(path, make(AbstractType(next(self._serials))))]
            case AbstractType():
                return [(path, make(Opaque(form), variable("identity", INT)))]
            case TypeForm.SINGLETON:
                return [(path, parts[0])]
            case TypeForm.ARROW | TypeForm.DETERMINISTIC_ARROW:
                return [(path, make(Builtin.GENERATED, type_))]
            case TypeForm.REFINEMENT:
                return [
                    (kept, value)
                    for drawn, value in self.generate(parts[0], path, context.at("base"))
                    for after, holds in self._test(parts[1], value, drawn, context)
                    for kept in assuming(holds, after)
                ]
            case TypeForm.LIST:
                return self._generate_list(parts[0], path, context)
            case VariantType(tags):
                return [
                    (after, make(Variant(tag), payload))
                    for tag, part in zip(tags, parts, strict=True)
                    for after, payload in self.generate(part, path, context.at(tag))
                ]
            case FieldsType() | Signature():
                return self._build(
                    type_, path, context, lambda part, _, at, here: self.generate(part, at, here)
                )
            case TypeForm.RECURSIVE:
                return self._recur(self.generate, [type_], path, context)
            case _:
                assert_never(form)

    def check(self, type_: Value, value: Value, path: Path, context: Context) -> Outcomes:
        """Has no outcomes."""
        form, parts = self._opened(type_)
        if isinstance(form, TypeForm) and kind_of(value) is not KINDS.get(form, kind_of(value)):
            return self._output.fail(path)
        match form:
            case TypeForm.INT | TypeForm.BOOL | TypeForm.UNIT | TypeForm.STRING:
                pass
            case TypeForm.TOP | TypeForm.TYPE:
                pass
            case TypeForm.CHAR:
                assert isinstance(value, Term)
                self._output.require(is_character(value), path)
            case TypeForm.UNION:
                self.check(part_for(type_, value) or make(TypeForm.BOTTOM), value, path, context)
            case TypeForm.BOTTOM:
                self._output.fail(path)
            case AbstractType():
                if not isinstance(value, Compound) or value.form != Opaque(form):
                    self._output.fail(path)
            case TypeForm.SINGLETON:
                for way, (source, target) in enumerate([(value, parts[0]), (parts[0], value)]):
                    for after, sample in self.generate(source, path, context.at(way)):
                        self.check(target, sample, after, context.at(way).at("sample"))
            case TypeForm.ARROW | TypeForm.DETERMINISTIC_ARROW:
                calling = context.at("call")
                if form is TypeForm.DETERMINISTIC_ARROW:
                    calling = calling.forbidding(Forbidden.EVERY_DRAW)
                for drawn, argument in self.generate(parts[0], path, context.at("domain")):
                    for before, codomain in self._evaluate(parts[1], [argument], drawn, context):
                        for after, result in self._apply(value, [argument], before, calling):
                            self.check(codomain, result, after, context.at("result"))
            case TypeForm.REFINEMENT:
                self.check(parts[0], value, path, context.at("base"))
                for after, holds in self._test(parts[1], value, path, context):
                    self._output.require(holds, after)
            case TypeForm.LIST:
                for after, _, item in self._summaries.items(value, path):
                    self.check(parts[0], item, after, context.at("item"))
            case VariantType():
                for after, tag, part, payload in self._payloads(form, parts, value, path):
                    self.check(part, payload, after, context.at(tag))
            case FieldsType() | Signature():
                fields = _fields(form, value)
                if fields is None:
                    return self._output.fail(path)
                for index, field in enumerate(fields):
                    for after, part in self._field_type(type_, fields[:index], path, context):
                        self.check(part, field, after, context.at(index))
            case TypeForm.RECURSIVE:
                self._recur(self.check, [type_, value], path, context)
            case _:
                assert_never(form)
        return []

    def wrap(self, type_: Value, value: Value, path: Path, context: Context) -> Outcomes:
        form, parts = self._opened(type_)
        if is_transparent(type_):
            return [(path, value)]
        match form:
            case TypeForm.ARROW | TypeForm.DETERMINISTIC_ARROW if kind_of(value) is Kind.FUNCTION:
                return [(path, make(Builtin.WRAPPED, type_, value))]
            case TypeForm.REFINEMENT:
                return self.wrap(parts[0], value, path, context)
            case TypeForm.UNION if (side := part_for(type_, value)) is not None:
                return self.wrap(side, value, path, context)
            case TypeForm.LIST if kind_of(value) is Kind.LIST:
                items = [
                    (after, position, wrapped)
                    for before, position, item in self._summaries.items(value, path)
                    for after, wrapped in self.wrap(parts[0], item, before, _repeated(context))
                ]
                length, scope = self._summaries.length(value), terms_in(type_, value)
                return [(path, self._summaries.new_list(length, scope, items, context))]
            case VariantType():
                return [
                    (after, make(Variant(tag), wrapped))
                    for before, tag, part, payload in self._payloads(form, parts, value, path)
                    for after, wrapped in self.wrap(part, payload, before, context.at(tag))
                ]
            case FieldsType() | Signature() if (fields := _fields(form, value)) is not None:
                return self._build(
                    type_,
                    path,
                    context,
                    lambda part, index, at, here: self.wrap(part, fields[index], at, here),
                )
            case TypeForm.RECURSIVE:
                return self._recur(self.wrap, [type_, value], path, context)
        return self._output.fail(path)

    def call_wrapped(
        self, arrow: Value, function: Value, argument: Value, path: Path, context: Context
    ) -> Outcomes:
        _, (domain, result_type) = self._opened(arrow)
        self.check(domain, argument, path, context.at("check"))
        return [
            outcome
            for wrapped_path, wrapped in self.wrap(domain, argument, path, context.at("domain"))
            for before, codomain in self._evaluate(result_type, [argument], wrapped_path, context)
            for after, result in self._apply(function, [wrapped], before, context.at("call"))
            for outcome in self.wrap(codomain, result, after, context.at("result"))
        ]

    def call_generated(
        self, arrow: Value, argument: Value, path: Path, context: Context
    ) -> Outcomes:
        """A `-->` function gets a new result for each call too, which only adds runs."""
        form, (domain, result_type) = self._opened(arrow)
        if kind_of(argument) in (Kind.TYPE, Kind.MODULE):
            raise Declined(Obstacle.POLYMORPHIC_ARGUMENT)
        if form is TypeForm.ARROW and context.forbidden is Forbidden.EVERY_DRAW:
            return self._output.fail(path)
        self.check(domain, argument, path, context.at("check"))
        return [
            outcome
            for before, codomain in self._evaluate(result_type, [argument], path, context)
            for outcome in self.generate(codomain, before, context.at("result"))
        ]

    def only_types(self, outcomes: Outcomes) -> Outcomes:
        """Every value that is used as a type has been through this."""
        for path, value in outcomes:
            if kind_of(value) is not Kind.TYPE:
                self._output.fail(path)
        return [(path, value) for path, value in outcomes if kind_of(value) is Kind.TYPE]

    def _opened(self, type_: Value) -> tuple[AnyTypeForm, tuple[Value, ...]]:
        self._output.spend()
        assert isinstance(type_, Compound) and isinstance(type_.form, AnyTypeForm)
        return type_.form, type_.parts

    def _evaluate(
        self, code: Value, arguments: list[Value], path: Path, context: Context
    ) -> Outcomes:
        return self.only_types(self._apply(code, arguments, path, context.at("type")))

    def _test(
        self, predicate: Value, value: Value, path: Path, context: Context
    ) -> list[tuple[Path, Term]]:
        inside = context.at("predicate").forbidding(Forbidden.INPUT)
        return self._output.only_booleans(self._apply(predicate, [value], path, inside))

    def _generate_list(self, item: Value, path: Path, context: Context) -> Outcomes:
        length, position = variable("length", INT), variable("position", INT)
        drawn = self.generate(item, path, _repeated(context))
        items = [(after, position, value) for after, value in drawn]
        value = self._summaries.new_list(length, terms_in(item), items, context)
        return [((*path, apply(Operator.LE, integer(0), length)), value)]

    def _payloads(
        self, form: VariantType, parts: tuple[Value, ...], value: Value, path: Path
    ) -> list[tuple[Path, str, Value, Value]]:
        """Each tag that the value may have, with the type of its payload and the payload."""
        found = []
        for after, opened in self._summaries.opened(value, path):
            match opened:
                case Compound(Variant(tag), [payload]) if tag in form.tags:
                    found.append((after, tag, parts[form.tags.index(tag)], payload))
                case _:
                    self._output.fail(after)
        return found

    def _field_type(
        self, type_: Value, earlier: list[Value], path: Path, context: Context
    ) -> Outcomes:
        form, parts = self._opened(type_)
        part = parts[len(earlier)]
        if isinstance(form, FieldsType):
            return [(path, part)]
        return self._evaluate(part, [UNIT, *earlier], path, context.at(len(earlier)))

    def _build(
        self,
        type_: Value,
        path: Path,
        context: Context,
        field: Callable[[Value, int, Path, Context], Outcomes],
    ) -> Outcomes:
        """A tuple, a record or a module, made field by field from each one's type and index."""
        form, _ = self._opened(type_)
        assert isinstance(form, FieldsType | Signature)

        def next_field(index: int, earlier: list[Value], before: Path) -> Outcomes:
            return [
                outcome
                for after, part in self._field_type(type_, earlier, before, context)
                for outcome in field(part, index, after, context.at(index))
            ]

        return [
            (after, with_fields(kind_of_members(form), zip(form.labels, values, strict=True)))
            for after, values in in_turn(range(len(form.labels)), path, next_field)
        ]

    def _recur(
        self, operation: Callable[..., Outcomes], values: list[Value], path: Path, context: Context
    ) -> Outcomes:
        """Applies an operation to the unfolding of `values[0]`, a recursive type."""

        def body(inputs: list[Value], start: Path, inside: Context) -> Outcomes:
            return [
                outcome
                for after, unfolded in self._unfold(inputs[0], start, inside)
                for outcome in operation(unfolded, *inputs[1:], after, inside)
            ]

        _, (code, *_) = self._opened(values[0])
        assert isinstance(code, Compound)
        return self._summaries.call((operation.__name__, code.form), body, values, path, context)

    def _unfold(self, type_: Value, path: Path, context: Context) -> Outcomes:
        _, (code, *arguments) = self._opened(type_)
        whole = make(Family(len(arguments)), code) if arguments else type_
        inside = context.forbidding(Forbidden.EVERY_DRAW)
        outcomes = self._evaluate(code, [whole, *arguments], path, inside)
        # Wrapping by `mu t. t` would never end here, which would hide what follows it.
        if any(is_recursive(unfolded) for _, unfolded in outcomes):
            raise Declined(Obstacle.CIRCULAR_TYPE)
        return outcomes


def _repeated(context: Context) -> Context:
    return context.at("item")._replace(repeats=True)


def _fields(form: FieldsType | Signature, value: Value) -> list[Value] | None:
    kind = kind_of_members(form)
    return selected(value, kind, form.labels, is_exact=kind is Kind.TUPLE)
