"""Turns inferred shapes into sorts. Shapes that unfold to the same tree get the same sort."""

from __future__ import annotations

from collections.abc import Hashable

from bluejay.proof.verifier.logic.sorts import BOOL, INT, Constructor, Form, Sort
from bluejay.proof.verifier.translate import shapes
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import CONS, NIL, WHOLE
from bluejay.proof.verifier.translate.shapes import ITEM, Kind, Shape

_MOST_SHAPES = 500
"""Within one sort. Telling sorts apart takes quadratic time."""
_CODE_POINTS = Shape(Kind.LIST, {ITEM: shapes.INT})


class Datatypes:
    def __init__(self) -> None:
        self._of_shape: dict[Shape, Sort] = {shapes.INT: INT, shapes.BOOL: BOOL}
        self._of_tree: dict[Hashable, Sort] = {}

    def sort(self, shape: Shape) -> Sort:
        shape = _canonical(shape)
        if shape not in self._of_shape:
            self._add(shape)
        return self._of_shape[shape]

    def _add(self, start: Shape) -> None:
        reachable = _reachable(start, None)
        if len(reachable) > _MOST_SHAPES:
            raise Declined(Limit.TOO_LARGE)
        classes = _classes(reachable)
        new = []
        for shape in reachable:
            if shape not in self._of_shape:
                tree = _tree(shape, classes)
                if tree not in self._of_tree:
                    assert shape.kind is not None
                    self._of_tree[tree] = Sort(shape.kind.value)
                    new.append(shape)
                self._of_shape[shape] = self._of_tree[tree]
        for shape in new:
            self._fill(self._of_shape[shape], shape)
        _inhabit([self._of_shape[shape] for shape in new])

    def _fill(self, sort: Sort, shape: Shape) -> None:
        fields = [(label, self._of_shape[part]) for label, part in _parts(shape)]
        if shape.kind is Kind.LIST:
            Constructor(NIL, sort, Form.NIL)
            Constructor(CONS, sort, Form.CONS, [*fields, ("rest", sort)])
        elif shape.kind is Kind.VARIANT:
            for field in fields:
                Constructor(field[0], sort, Form.VARIANT, [field])
        else:
            Constructor(WHOLE, sort, Form.UNIT if shape.kind is Kind.UNIT else Form.RECORD, fields)


def _canonical(shape: Shape) -> Shape:
    """An opaque value is an integer that only `==` looks at. No value has a shape with no kind."""
    shape = shape.root
    if shape.kind in (None, Kind.ABSTRACT, Kind.TOP):
        return shapes.INT
    return _CODE_POINTS if shape.kind is Kind.STRING else shape


def _parts(shape: Shape) -> list[tuple[str, Shape]]:
    return [(label, _canonical(shape.parts[label])) for label in sorted(shape.parts)]


def _reachable(start: Shape, classes: dict[Shape, int] | None) -> list[Shape]:
    """Breadth first; with `classes`, only the first shape of each."""
    found, seen = [start], {start if classes is None else classes[start]}
    for shape in found:
        for _, part in _parts(shape):
            mark = part if classes is None else classes[part]
            if mark not in seen:
                seen.add(mark)
                found.append(part)
    return found


def _classes(members: list[Shape]) -> dict[Shape, int]:
    """Numbers the shapes by partition refinement, so that those with equal trees are alike."""
    classes, count = dict.fromkeys(members, 0), 1
    while True:
        numbers: dict[Hashable, int] = {}
        signatures = [(s.kind, *[(at, classes[part]) for at, part in _parts(s)]) for s in members]
        refined = [numbers.setdefault(signature, len(numbers)) for signature in signatures]
        classes = dict(zip(members, refined, strict=True))
        if len(numbers) == count:
            return classes
        count = len(numbers)


def _tree(start: Shape, classes: dict[Shape, int]) -> Hashable:
    members = _reachable(start, classes)
    numbers = {classes[shape]: number for number, shape in enumerate(members)}
    return tuple(
        (shape.kind, *[(label, numbers[classes[part]]) for label, part in _parts(shape)])
        for shape in members
    )


def _inhabit(sorts: list[Sort]) -> None:
    """Gives a spare constructor to sorts with no finite member: to variants, if that suffices."""
    empty = sorted(sorts, key=lambda sort: sort.name != Kind.VARIANT.value)
    while empty:
        still = [
            sort
            for sort in empty
            if all(any(f.sort in empty for f in made.selectors) for made in sort.constructors)
        ]
        if len(still) == len(empty):
            Constructor("?", still.pop(0), Form.OTHER)
        empty = still
