"""A table of a function's calls, written as the few tests that tell them apart."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import NamedTuple

from bluejay.runtime.values import Cons, Lazy, Module, Nil, Record, Value, Variant
from bluejay.syntax.integers import format_integer

_DEEPEST = 40


class Row(NamedTuple):
    arguments: list[Value]
    result: str


def as_code(rows: list[Row], names: list[str], opened: Callable[[Lazy], Value]) -> str | None:
    """An expression over `names` that gives each row's result; None if no program could."""
    return _Tree(opened).write(rows, names, 0)


class _Tree:
    def __init__(self, opened: Callable[[Lazy], Value]) -> None:
        self._opened = opened

    def write(self, rows: list[Row], names: list[str], depth: int) -> str | None:
        if len({row.result for row in rows}) == 1:
            return rows[0].result
        if not names or depth > _DEEPEST:
            return None
        name, others = names[0], names[1:]
        groups: dict[Hashable, list[Row]] = {}
        for (first, *rest), result in rows:
            outside, parts = self._split(first)
            groups.setdefault(outside, []).append(Row([*parts, *rest], result))
        # A test that does not matter is left out.
        without = [Row(row.arguments[1:], row.result) for row in rows]
        if len(rows) == 2 and depth < 4 and (shorter := self.write(without, others, depth + 1)):
            return shorter
        branches = {}
        for outside, group in groups.items():
            branch = self.write(group, _part_names(name, outside) + others, depth + 1)
            if branch is None:
                return None
            branches[outside] = branch
        return _joined(name, branches)

    def _split(self, value: Value) -> tuple[Hashable, list[Value]]:
        if isinstance(value, Lazy):
            value = self._opened(value)
        if isinstance(value, int):
            return ("bool" if isinstance(value, bool) else "int", value), []
        if type(value) is Cons:
            return ("list", "::"), [value.head, value.tail]
        if type(value) is Nil:
            return ("list", "[]"), []
        if type(value) is Variant:
            return ("variant", value.tag), [value.payload]
        if type(value) in (Record, Module):
            labels = tuple(sorted(value.fields))
            return ("fields", labels), [value.fields[label] for label in labels]
        return ("other", None), []


def _part_names(name: str, outside: Value) -> list[str]:
    kind, detail = outside
    stem = name.replace(".", "_")
    if kind == "fields":
        return [f"{name}.{label}" for label in detail]
    if kind == "variant":
        return [f"{stem}_payload"]
    return [f"{stem}_head", f"{stem}_tail"] if detail == "::" else []


def _joined(name: str, branches: dict[Value, str]) -> str | None:
    kinds = {kind for kind, _ in branches}
    if len(kinds) > 1:
        return None
    (kind,), texts = kinds, list(branches.values())
    if kind in ("variant", "list"):
        arms = []
        for outside, text in branches.items():
            parts = [part if part in text else "_" for part in _part_names(name, outside)]
            pattern = f"`{outside[1]} {parts[0]}" if kind == "variant" else " :: ".join(parts)
            arms.append(f"| {pattern or '[]'} -> {text}")
        return f"match {name} with {' '.join(arms)} end"
    if len(set(texts)) == 1:
        return texts[0]
    if kind == "bool":
        return f"if {name} then {_enclosed(branches[kind, True])} else {branches[kind, False]}"
    if kind != "int":
        return None
    usual = max(reversed(texts), key=lambda text: (text in ("0", "false"), texts.count(text)))
    tests = [
        f"if {name} == {format_integer(number)} then {_enclosed(text)} else "
        for (_, number), text in branches.items()
        if text != usual
    ]
    return "".join(tests) + usual


def _enclosed(text: str) -> str:
    return f"({text})" if text.startswith("if ") else text
