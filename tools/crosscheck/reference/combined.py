"""Unions, intersections and subtypes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from tools.crosscheck.reference.equality import are_equal_arguments
from tools.crosscheck.reference.functions import Arrow, Generated, Wrapped
from tools.crosscheck.reference.run import Discard, Error, FaultOfType, Run, Unspecified
from tools.crosscheck.reference.types import (
    TOP,
    Abstract,
    Alias,
    ListType,
    RecordType,
    Refinement,
    Shaped,
    Signature,
    TupleType,
    VariantType,
)
from tools.crosscheck.reference.values import (
    Function,
    Type,
    Value,
    Wrapper,
    admits,
    apply,
    as_type,
    check,
    generate,
    passes,
    require,
    wrap,
)


@dataclass(eq=False)
class _Combination(Type):
    members: Sequence[Value]

    def __post_init__(self) -> None:
        """Brackets make no difference."""
        groups = [each.members if type(each) is type(self) else [each] for each in self.members]
        self.members = [member for group in groups for member in group]

    def structure(self, run):
        return len(self.members), self.members

    def wrapped_parts(self, run):
        return self.members


class Union(_Combination):
    def generate(self, run):
        run.note_draw()
        return generate(run, run.choose_among(self.members))

    def check(self, run, value):
        *others, last = self.members
        for member in others:
            try:
                return check(run, member, value)
            except FaultOfType:
                raise
            except Error:
                continue
        return check(run, last, value)

    def wrap(self, run, value):
        left = [member for member in self.members if admits(run, member, value)]
        if len(left) > 1:
            left = _up_to_the_first_passed(run, left, value)
        if len(left) < 2:
            return wrap(run, left[0], value) if left else value
        arrows = [_unrefined(run, member)[0] for member in left]
        if not _are_all(Arrow, arrows):
            raise Unspecified
        return WrappedByParts(value, self, lambda run, argument: (arrows, Union))

    def admits(self, run, value):
        return any(admits(run, member, value) for member in self.members)

    def contents(self, run, value):
        run.is_approximate = True  # Code may or may not be able to tell which part holds the value.
        return [(value, member) for member in self.members if passes(run, member, value)]


def _up_to_the_first_passed(run: Run, members: list[Value], value: Value) -> list[Value]:
    left = []
    for member in members:
        answer = passes(run, member, value)
        left += [member] * (answer is not False)
        if answer:
            break
    return left


class Intersection(_Combination):
    def _flattened(self, run: Run) -> tuple[list[Type], list[Refinement]]:
        """Its parts but for `top`, and the refinements that were around them."""
        parts, refinements = [], []
        for member in self.members:
            part, around = _unrefined(run, member)
            inner, within = part._flattened(run) if type(part) is Intersection else ([part], [])
            parts, refinements = parts + inner, refinements + within + around
        return [part for part in parts if part is not TOP] or [TOP], refinements

    def generate(self, run):
        parts, refinements = self._flattened(run)
        if _are_all(Arrow, parts):
            value = Overloaded([(arrow, arrow.generate(run)) for arrow in parts])
        elif _are_all(RecordType, parts) or _are_all(Signature, parts):
            value = _merged(parts).generate(run)
        else:
            value = parts[0].generate(run)
            if not all(_told(passes(run, other, value)) for other in parts[1:]):
                raise Discard
        if not all(refinement.holds(run, value) for refinement in refinements):
            raise Discard
        return value

    def check(self, run, value):
        for member in self.members:
            check(run, member, value)

    def wrap(self, run, value):
        parts, _ = self._flattened(run)
        if len(parts) == 1:
            return parts[0].wrap(run, value)
        if not self.admits(run, value):
            return value
        if _are_all(Arrow, parts):
            return WrappedByParts(value, self, lambda *call: (_picked(parts, *call), Intersection))
        if merged := _merged(parts):
            return merged.wrap(run, value)
        if type(value) not in (int, bool, str, type(None)) and not isinstance(value, Type):
            run.is_approximate = True
        return value

    def admits(self, run, value):
        return all(admits(run, member, value) for member in self.members)

    def contents(self, run, value):
        return [(value, member) for member in self.members]


def _unrefined(run: Run, part: Value) -> tuple[Type, list[Refinement]]:
    around = []
    while isinstance(part := as_type(run, part), Alias | Refinement):
        around = [part] * isinstance(part, Refinement) + around
        part = part.base if isinstance(part, Refinement) else part.meaning(run)
    return part, around


def _are_all(kind: type, parts: Sequence[Type]) -> bool:
    return all(isinstance(part, kind) for part in parts)


def _told(answer: bool | None) -> bool:
    if answer is None:
        raise Unspecified
    return answer


def _merged(parts: list[Type]) -> Type | None:
    """One type with the fields of all the parts, if those are data of one kind."""
    if _are_all(ListType, parts):
        return ListType(Intersection([part.item for part in parts]))
    if _are_all(TupleType, parts):
        columns = zip(*[part.items for part in parts], strict=True)
        return TupleType(tuple(map(Intersection, columns)))
    if _are_all(RecordType, parts) or _are_all(VariantType, parts):
        labels = dict.fromkeys(label for part in parts for label in part.parts)
        written = [part.parts for part in parts]
        merged = {name: [each[name] for each in written if name in each] for name in labels}
        return type(parts[0])({name: _both(types) for name, types in merged.items()})
    if _are_all(Signature, parts):
        labels = list(dict.fromkeys(label for part in parts for label in part.members))
        return Signature({label: _JointMember(parts, labels, label) for label in labels})
    return None


def _both(types: list[Value]) -> Value:
    return types[0] if len(types) == 1 else Intersection(types)


@dataclass
class _JointMember:
    signatures: list[Signature]
    labels: list[str]
    label: str

    def enter(self, run: Run, *earlier: Value) -> Value:
        known = dict(zip(self.labels, earlier, strict=False))
        codes = [each.members[self.label] for each in self.signatures if self.label in each.members]
        if not all(name in known for code in codes for name in code.parameters):
            raise Unspecified
        return _both([code.enter(run, *map(known.get, code.parameters)) for code in codes])


@dataclass
class _JointCodomain:
    arrows: list[Arrow]
    combine: type[_Combination]

    def enter(self, run: Run, argument: Value) -> Value:
        return self.combine([arrow.codomain.enter(run, argument) for arrow in self.arrows])


def _joint(arrows: list[Arrow], combine: type[_Combination]) -> Arrow:
    """Takes what all the arrows take, and gives what all of them, or one of them, gives."""
    if len(arrows) == 1:
        return arrows[0]
    domain = Intersection([arrow.domain for arrow in arrows])
    return Arrow(domain, _JointCodomain(arrows, combine), is_deterministic=False)


def _picked(arrows: list[Arrow], run: Run, argument: Value) -> list[Arrow]:
    """The parts of an intersection that apply to an argument."""
    picked = [arrow for arrow in arrows if admits(run, arrow.domain, argument)]
    if len(picked) > 1:
        picked = [arrow for arrow in picked if _told(passes(run, arrow.domain, argument))]
    require(bool(picked), "an argument fits no part of an intersection")
    return picked


@dataclass(eq=False)
class Overloaded(Function):
    cases: list[tuple[Arrow, Generated]]

    def call(self, run, argument):
        picked = _picked([arrow for arrow, _ in self.cases], run, argument)
        first = dict(self.cases)[picked[0]]
        if len(picked) == 1:
            return apply(run, first, argument)
        if any(arrow.is_deterministic for arrow in picked):
            raise Unspecified
        return Generated(_joint(picked, Intersection), first.supply, first.extra).call(
            run, argument
        )


@dataclass(eq=False)
class WrappedByParts(Wrapper):
    parts_for: Callable[[Run, Value], tuple[list[Arrow], type[_Combination]]]
    """The arrows that apply to an argument, and how their codomains combine."""

    def call(self, run, argument):
        return Wrapped(self.inner, _joint(*self.parts_for(run, argument))).call(run, argument)


@dataclass(eq=False)
class Subtype(Shaped):
    bound: Value
    has_new_types = True

    def generate(self, run):
        run.note_draw()
        return Bounded(self.bound)

    def admits(self, run, value):
        return isinstance(value, Type)

    def check_inside(self, run, value):
        run.by_trial(lambda: check(run, self.bound, generate(run, value)))

    def structure(self, run):
        return None, (self.bound,)


@dataclass(eq=False)
class Bounded(Shaped):
    """A generated subtype. Its members are the values that it has generated so far."""

    bound: Value
    extra: Abstract = field(default_factory=Abstract)
    members: list[Value] = field(default_factory=list)

    def generate(self, run):
        with run.setting(extra=self.extra):
            self.members.append(generate(run, self.bound))
        return self.members[-1]

    def admits(self, run, value):
        return admits(run, self.bound, value)

    def check_inside(self, run, value):
        is_member = any(are_equal_arguments(run, member, value) for member in self.members)
        require(is_member, "a value need not be in a subtype")

    def contents(self, run, value):
        return [(value, self.bound)]
