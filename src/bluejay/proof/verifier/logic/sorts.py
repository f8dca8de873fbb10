"""Sorts: integers, booleans and algebraic datatypes. Two sorts are equal only if identical."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from itertools import count
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bluejay.proof.verifier.logic.terms import Term

serials = count()
"""Numbers sorts, symbols and terms in order of creation, to name and to order them."""


class Sort:
    """A datatype has constructors and a finite member. `INT` and `BOOL` have no constructors."""

    __slots__ = ("constructors", "name", "serial")

    def __init__(self, name: str) -> None:
        self.name = name
        self.serial = next(serials)
        self.constructors: list[Constructor] = []

    def __repr__(self) -> str:
        return self.name


INT = Sort("Int")
BOOL = Sort("Bool")


class Symbol:
    """The head of a term. Its name is for people, and need not be unique."""

    __slots__ = ("name", "serial", "sort", "terms")

    def __init__(self, name: str, sort: Sort) -> None:
        self.name = name
        self.sort = sort
        """The sort of the terms that it heads."""
        self.serial = next(serials)
        self.terms: dict[tuple[object, ...], Term] = {}
        """Its applications to literals alone; see `terms.application`."""

    def __repr__(self) -> str:
        return self.name


class Form(Enum):
    """Which of the language's values a constructor stands for."""

    UNIT = "unit"
    NIL = "nil"
    CONS = "cons"
    RECORD = "record"
    VARIANT = "variant"
    OTHER = "other"
    """None: it gives a finite member to a datatype that would have none."""


class Constructor(Symbol):
    """Making one adds it to `sort`."""

    __slots__ = ("form", "selectors", "tester")

    def __init__(
        self, name: str, sort: Sort, form: Form, fields: Sequence[tuple[str, Sort]] = ()
    ) -> None:
        super().__init__(name, sort)
        self.form = form
        self.tester = Tester(self)
        self.selectors = tuple(
            Selector(label, field, self, index) for index, (label, field) in enumerate(fields)
        )
        sort.constructors.append(self)


class Tester(Symbol):
    __slots__ = ("constructor",)

    def __init__(self, constructor: Constructor) -> None:
        super().__init__(f"is-{constructor.name}", BOOL)
        self.constructor = constructor


class Selector(Symbol):
    """Of a value that another constructor made, it gives some unspecified value."""

    __slots__ = ("constructor", "index")

    def __init__(self, name: str, sort: Sort, constructor: Constructor, index: int) -> None:
        super().__init__(name, sort)
        self.constructor = constructor
        self.index = index
