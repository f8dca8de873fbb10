"""A table of a function's calls, written as the few tests that tell them apart."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, NamedTuple

from bluejay.runtime.values import Cons, Lazy, Module, Nil, Record, Text, Tuple, Value, Variant

if TYPE_CHECKING:
    from bluejay.runtime.display import Display

_DEEPEST = 40


class Row(NamedTuple):
    arguments: list[Value]
    result: str


def as_code(rows: list[Row], names: list[str], display: Display) -> str | None:
    """An expression over `names` that gives each row's result; None if no program could."""
    return _Tree(display).write(rows, names, 0)


def pattern_for(shape: Hashable) -> str | None:
    """The pattern that fits just the values with an `outer_shape`, if there is one."""
    match shape:
        case "int" | "bool":
            return str(shape)
        case "string":
            return "(_ : string)"
        case ("variant", tag):
            return f"`{tag} _"
        case ("tuple", int(width)):
            return f"({', '.join('_' * width)})"
    return None


class _Tree:
    def __init__(self, display: Display) -> None:
        self._display = display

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
            value = self._display.opened(value)
        if isinstance(value, int | Text):
            kind = "string" if type(value) is Text else "bool" if type(value) is bool else "int"
            return (kind, self._display.show(value)), []
        if type(value) is Tuple:
            return ("tuple", len(value.items)), list(value.items)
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
    if kind == "tuple":
        return [f"{stem}_{number}" for number in range(1, detail + 1)]
    return [f"{stem}_head", f"{stem}_tail"] if detail == "::" else []


def _joined(name: str, branches: dict[Value, str]) -> str | None:
    kinds = {kind for kind, _ in branches}
    if len(kinds) > 1:
        return _by_kind(name, branches)
    (kind,), texts = kinds, list(branches.values())
    if kind == "tuple" and len(texts) == 1 and f"{name.replace('.', '_')}_" not in texts[0]:
        return texts[0]
    if kind in ("variant", "list", "tuple"):
        arms = [
            f"| {_pattern(name, outside, text)} -> {text}" for outside, text in branches.items()
        ]
        return f"match {name} with {' '.join(arms)} end"
    if len(set(texts)) == 1:
        return texts[0]
    if kind == "bool":
        return f"if {name} then {_enclosed(branches[kind, 'true'])} else {branches[kind, 'false']}"
    if kind not in ("int", "string"):
        return None
    usual = max(reversed(texts), key=lambda text: (text in ("0", "false"), texts.count(text)))
    tests = [
        f"if {name} == {literal} then {_enclosed(text)} else "
        for (_, literal), text in branches.items()
        if text != usual
    ]
    return "".join(tests) + usual


def _by_kind(name: str, branches: dict[Value, str]) -> str | None:
    """For a parameter whose type is a union. Every kind but the last needs a pattern."""
    groups: dict[Hashable, dict[Value, str]] = {}
    for outside, text in branches.items():
        shape = outside if outside[0] in ("variant", "tuple") else outside[0]
        groups.setdefault(shape, {})[outside] = text
    patterns = {shape: pattern_for(shape) or "_" for shape in groups}
    arms = []
    for shape in sorted(groups, key=lambda shape: patterns[shape] == "_"):
        arm = _joined(name, groups[shape])
        if arm is None or list(patterns.values()).count("_") > 1:
            return None
        arms.append(f"| {patterns[shape]} -> {arm}")
    return f"match {name} with {' '.join(arms)} end"


def _pattern(name: str, outside: Value, arm: str) -> str:
    parts = [part if part in arm else "_" for part in _part_names(name, outside)]
    if outside[0] == "variant":
        return f"`{outside[1]} {parts[0]}"
    return f"({', '.join(parts)})" if outside[0] == "tuple" else " :: ".join(parts) or "[]"


def _enclosed(text: str) -> str:
    return f"({text})" if text.startswith("if ") else text
