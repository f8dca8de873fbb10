"""The library's source, and what its comments say of each name."""

from __future__ import annotations

import os
from functools import cache
from typing import NamedTuple

from bluejay.syntax import tree
from bluejay.syntax.decode import decode
from bluejay.syntax.dialects import CURRENT, LIBRARY_MODULES
from bluejay.syntax.parser import parse
from bluejay.syntax.source import Source

FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "library")


class Module(NamedTuple):
    path: str
    source: Source
    program: tree.Program


class Entry(NamedTuple):
    """A name with a `(** ... *)` comment before it. The others are the library's own helpers."""

    module: str
    name: str
    parameters: tuple[str, ...]
    doc: str
    law: str | None
    """If it is a law, the condition that it claims."""

    @property
    def usage(self) -> str:
        return " ".join([f"{self.module}.{self.name}", *self.parameters])


@cache
def module(name: str) -> Module:
    path = os.path.join(FOLDER, f"{name.lower()}.bjy")
    with open(path, "rb") as file:
        source = decode(file.read())
    return Module(path, source, parse(source, CURRENT))


def is_law(statement: tree.Let) -> bool:
    """The library's functions have no annotations, since they take no types as arguments."""
    return statement.bindings[0].annotation is not None


def is_public(source: Source, statement: tree.Let) -> bool:
    return source.text.endswith("*)\n", 0, statement.span[0])


def _comment_before(source: Source, statement: tree.Let) -> str:
    end = statement.span[0] - len("*)\n")
    return " ".join(source.text[source.text.rfind("(**", 0, end) + len("(**") : end].split())


def summary(name: str) -> str:
    """The comment that a module starts with."""
    return " ".join(module(name).source.text.partition("*)")[0].lstrip("(*").split())


def entries() -> list[Entry]:
    found = []
    for name in LIBRARY_MODULES:
        _, source, program = module(name)
        for statement in program.statements:
            if not is_public(source, statement):
                continue
            binding = statement.bindings[0]
            function = binding.value if isinstance(binding.value, tree.Lambda) else None
            law = source.excerpt(function.body.span) if function and is_law(statement) else None
            parameters = tuple(function.parameters) if function else ()
            doc = _comment_before(source, statement)
            found.append(Entry(name, binding.name, parameters, doc, law))
    return found
