"""When two arguments of a generated `-->` function are equal.

An answer of None means that the language does not say, as for two codomains that are written
differently and depend on their arguments.
"""

from collections.abc import Iterable

from tools.crosscheck.reference.code import TypeCode
from tools.crosscheck.reference.parametricity import Parameter
from tools.crosscheck.reference.run import Run, Unspecified
from tools.crosscheck.reference.types import Recursive
from tools.crosscheck.reference.values import (
    Function,
    Module,
    Opaque,
    Record,
    Structure,
    Tuple,
    Type,
    Value,
    Variant,
    Wrapper,
)


def are_equal_arguments(run: Run, left: Value, right: Value) -> bool:
    answer = _Comparison(run).equal(left, right)
    if answer is None:
        raise Unspecified
    return answer


def _all(answers: Iterable[bool | None]) -> bool | None:
    answers = list(answers)
    return False if False in answers else None if None in answers else True


class _Comparison:
    def __init__(self, run: Run) -> None:
        self.run = run
        self._assumed: list[tuple[Value, Value]] = []
        """The pairs being compared. A recursive function captures itself."""

    def equal(self, left: Value, right: Value) -> bool | None:
        self.run.spend()
        if left is right or any(left is a and right is b for a, b in self._assumed):
            return True
        if isinstance(left, Parameter):
            return self.equal(left.argument, right)
        if isinstance(right, Parameter):
            return self.equal(left, right.argument)
        self._assumed.append((left, right))
        if isinstance(left, Wrapper) or isinstance(right, Wrapper):
            answer = self._equal_with_wrappers(left, right)
        else:
            answer = type(left) is type(right) and self._equal_inside(left, right)
        self._assumed.pop()
        is_code = isinstance(left, TypeCode) or isinstance(right, TypeCode)
        return None if is_code and not answer else answer

    def _equal_inside(self, left: Value, right: Value) -> bool | None:
        (left_label, lefts), (right_label, rights) = map(self._structure, (left, right))
        return left_label == right_label and _all(map(self.equal, lefts, rights))

    def _structure(self, value: Value) -> Structure:
        match value:
            case None | int() | str():
                return value, ()
            case tuple():
                return len(value), value
            case Tuple():
                return len(value.items), value.items
            case Variant():
                return value.tag, (value.payload,)
            case Record() | Module():
                labels = tuple(sorted(value.fields))
                return labels, [value.fields[label] for label in labels]
            case Opaque():
                return (id(value) if value.identity is None else (value.type, value.identity)), ()
            case Function() | Type() | TypeCode():
                return value.structure(self.run)
        raise TypeError(value)

    def _equal_with_wrappers(self, left: Value, right: Value) -> bool | None:
        """A wrapper is part of a function if it can hide a field from it, or from its caller."""
        (left, lefts, left_sure), (right, rights, right_sure) = map(self._peeled, (left, right))
        wrapped_alike = len(lefts) == len(rights) and _all(map(self.equal, lefts, rights))
        if not wrapped_alike and not (left_sure and right_sure):
            wrapped_alike = None
        return _all((self.equal(left, right), wrapped_alike))

    def _peeled(self, value: Value) -> tuple[Value, list[Type], bool]:
        """The function inside, the types that may be part of it, and whether they surely are."""
        types, is_sure = [], True
        while isinstance(value, Wrapper):
            hides = self._hides_fields(value.type, [])
            is_repeat = bool(types) and self.equal(types[-1], value.type)
            if hides is not False and not is_repeat:
                types.append(value.type)
                is_sure = is_sure and hides is True and is_repeat is False
            value = value.inner
        return value, types, is_sure

    def _hides_fields(self, part: Value, enclosing: list[Recursive]) -> bool | None:
        self.run.spend()
        if not isinstance(part, Type):
            return None
        if isinstance(part, Recursive):
            if any(self.equal(part, outer) for outer in enclosing):
                return False
            enclosing = [*enclosing, part]
        if part.hides_fields:
            return True
        answers = [self._hides_fields(each, enclosing) for each in part.wrapped_parts(self.run)]
        return True if True in answers else None if None in answers else False
