"""Hints for the faults that have a usual cause."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from bluejay.runtime.types.base import Type
from bluejay.runtime.values import Data, Function, Lazy, Module, Opaque, Record, Text
from bluejay.syntax import tree
from bluejay.syntax.dialects import LIBRARY_MODULES
from bluejay.syntax.traversal import children

if TYPE_CHECKING:
    from bluejay.runtime.signals import Claim, Failure
    from bluejay.syntax.source import Source

_NEARBY_CHARACTERS = 20_000
_LIBRARY_CONSTRUCTORS = ("Some", "None", "Ok", "Error")
_LIBRARY_TYPES = {"option": "Option.t a", "result": "Result.t a e"}


def advice(source: Source, failure: Failure, root: tree.Binding) -> str | None:
    value = failure.values[0] if failure.values else None
    is_comparison = failure.label in ("==", "<>")
    if failure.code == "unbound-name" and isinstance(failure.where, tree.Name):
        return about_unbound(failure.where, root, source)
    if failure.code == "missing-field" and isinstance(value, Record | Module):
        otherwise = "a value keeps only the fields that its declared type lists"
        if module := library_module(source, failure):
            otherwise = f"`{module}` has {', '.join(_members_of(module))}"
        return _near_miss(failure.label or "", value.fields) or otherwise
    if failure.code == "mismatch" and _wants_a_type(failure.claims[0]):
        return (
            "a type argument is missing here: types are passed like other arguments, "
            "as in `length int [1; 2]`"
        )
    if failure.code == "not-a-function" and isinstance(value, Type):
        return _about_postfix_type(failure.where, source)
    if failure.code == "not-a-type" and isinstance(value, Function):
        return "give a function like `list` its arguments, or write a predicate as `{ t | p }`"
    if failure.code == "nondeterminism":
        return (
            "`input` is not allowed in a predicate; "
            "nor is any draw in a `mu` body or a `-->` function, such as a call of a `->` argument"
        )
    if failure.code == "wrong-operand" and failure.label == "+" and isinstance(value, Text):
        return "to join two strings, write `a ^ b`"
    if failure.code == "wrong-operand" and is_comparison and isinstance(value, Data | Lazy):
        return f"to compare data, write `{'a = b' if failure.label == '==' else 'not (a = b)'}`"
    if failure.code == "wrong-operand" and isinstance(value, Function):
        return "a function is found here, so perhaps an argument is missing"
    if failure.code == "wrong-operand" and isinstance(value, Opaque):
        return "this value could be of any type, so it can only be passed on"
    return None


def _about_postfix_type(call: tree.Node | None, source: Source) -> str | None:
    """For OCaml's `int list`, which here calls `int`."""
    if not isinstance(call, tree.Apply):
        return None
    text = source.excerpt(call.function.span)
    for former in call.arguments:
        text = f"{source.excerpt(former.span)} {f'({text})' if ' ' in text else text}"
    return f"a type's argument comes after it: write `{text}`"


def _wants_a_type(claim: Claim) -> bool:
    written = claim.written.function if isinstance(claim.written, tree.Apply) else claim.written
    is_type_parameter = isinstance(written, tree.Keyword) and written.word in ("type", "subtype")
    return claim.kind == "argument" and is_type_parameter and not isinstance(claim.value, Type)


def about_unbound(use: tree.Name, root: tree.Binding, source: Source) -> str | None:
    waiting: list[tree.Node] = [root]
    while waiting:
        node = waiting.pop()
        if isinstance(node, tree.Binding):
            is_parameter = isinstance(node.value, tree.Lambda) and use.name in node.value.parameters
            if node.signature and node.annotation and is_parameter and _holds(node.annotation, use):
                return (
                    f"only a `dep` parameter is in scope in later types: `(dep {use.name} : ...)`"
                )
            if node.name == use.name and _holds(node.value, use):
                return f"a function can call itself only with `let rec {use.name}`"
        waiting += [child for child in children(node) if _holds(child, use)]
    import re

    start = use.span[0]
    is_imported = source.path_at(start) is not None
    nearby = root.span if is_imported else (max(0, start - _NEARBY_CHARACTERS), start)
    earlier = source.text_of(nearby)
    words = set(re.findall(r"[^\W\d][\w']*", earlier)) - {use.name}
    if f"`{use.name}" in earlier or use.name in _LIBRARY_CONSTRUCTORS:
        return f"a constructor starts with a backtick: `{use.name}"
    return _near_miss(use.name, words) or _in_library(use.name)


def _in_library(name: str) -> str | None:
    if name in _LIBRARY_TYPES:
        return f"the library has `{_LIBRARY_TYPES[name]}`; a type's arguments come after it"
    found = [f"`{each}.{name}`" for each in LIBRARY_MODULES if name in _members_of(each)]
    return f"the library has {' and '.join(found)}" if found and len(name) > 1 else None


def _members_of(module: str) -> list[str]:
    """Its laws are left out."""
    from bluejay.loader.library import entries

    return [each.name for each in entries() if each.module == module and each.law is None]


def library_module(source: Source, failure: Failure) -> str | None:
    """The module of the library that lacks a member, if that is the failure."""
    if failure.code != "missing-field" or failure.where is None or not failure.values:
        return None
    name, value = source.excerpt(failure.where.span), failure.values[0]
    is_candidate = name in LIBRARY_MODULES and isinstance(value, Module)
    # A program may have bound the name to a module of its own.
    return name if is_candidate and value.fields.keys() >= set(_members_of(name)) else None


def _near_miss(name: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    near = get_close_matches(name, sorted(known), n=1, cutoff=0.75)
    return f"did you mean `{near[0]}`?" if near else None


def _holds(outer: tree.Node, inner: tree.Node) -> bool:
    return outer.span[0] <= inner.span[0] and inner.span[1] <= outer.span[1]
