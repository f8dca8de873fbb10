"""The types that generated programs are built around, and how each is written."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Shape:
    """A type. `parts` are the types inside it.

    | `kind`                            | `text`                | `labels`         | `parts`      |
    | `word`                            | `int`, `a1`, `m2.t`   |                  |              |
    | `list`, `singletype`              |                       |                  | one          |
    | `tree`                            | the `mu`'s name       |                  | the item     |
    | `record`, `variant`, `sig`        |                       | one to a part    | any          |
    | `refine`                          | a condition on `v`    | the names in it  | the base     |
    | `->`, `-->`                       | the parameter, if any |                  | two          |
    | `&`, `||`                         |                       |                  | two          |
    | `*`                               |                       |                  | two or more  |
    | `spelt`                           | code; `#` is the part |                  | its meaning  |
    """

    kind: str
    text: str = ""
    labels: tuple[str, ...] = ()
    parts: tuple[Shape, ...] = ()

    @property
    def is_function(self) -> bool:
        return self.kind in ("->", "-->")

    def fields(self) -> Iterator[tuple[str, Shape]]:
        return zip(self.labels, self.parts, strict=True)

    def bare(self) -> Shape:
        """Without the refinements and the spellings at its top."""
        return self.parts[0].bare() if self.kind in ("refine", "spelt") else self

    def erased(self) -> Shape:
        """What is left when no refinement, parameter name or determinism counts."""
        shape = self.bare()
        parts = tuple(part.erased() for part in shape.parts)
        if shape.is_function:
            return Shape("->", parts=parts)
        return replace(shape, text="chain" if shape.kind == "tree" else shape.text, parts=parts)

    def substitute(self, name: str, shape: Shape) -> Shape:
        if self == word(name):
            return shape
        return replace(self, parts=tuple(part.substitute(name, shape) for part in self.parts))

    def unfolded(self) -> Shape:
        """A `tree` as the variant that it is."""
        node = Shape("record", labels=("item", "next"), parts=(self.parts[0], self))
        return Shape("variant", labels=("Tip", "Node"), parts=(UNIT, node))

    def __str__(self) -> str:
        parts = self.parts
        match self.kind:
            case "word":
                return self.text
            case "*":
                return "(" + " * ".join(map(str, parts)) + ")"
            case "spelt":
                return self.text.replace("#", str(parts[0]))
            case "list" | "singletype":
                return f"({self.kind} {parts[0]})"
            case "tree" if self.text == "chain":
                return f"(chain {parts[0]})"
            case "tree":
                node = f"{{ item : {parts[0]}; next : {self.text} }}"
                return f"(mu {self.text}. `Node of {node} | `Tip of unit)"
            case "record":
                return "{ " + "; ".join(f"{name} : {part}" for name, part in self.fields()) + " }"
            case "variant":
                return "(" + " | ".join(f"`{tag} of {part}" for tag, part in self.fields()) + ")"
            case "sig":
                values = " ".join(f"val {name} : {part}" for name, part in self.fields())
                return f"(sig {values} end)"
            case "refine":
                return f"{{ v : {parts[0]} | {self.text} }}"
        left = f"({self.text} : {parts[0]})" if self.text else parts[0]
        return f"({left} {self.kind} {parts[1]})"


def word(text: str) -> Shape:
    return Shape("word", text)


INT, BOOL, UNIT, TOP, BOTTOM, TYPE = map(word, ("int", "bool", "unit", "top", "bottom", "type"))

Scope = dict[str, Shape]
"""The expressions that name a value, such as `x1` or `m2.size`, with their types."""


def extended(scope: Scope, name: str, shape: Shape) -> Scope:
    """The scope with one more value, and with its fields."""
    scope = {**scope, name: shape}
    if shape.bare().kind in ("record", "sig"):
        for label, part in shape.bare().fields():
            own = part.substitute("t", word(f"{name}.t")) if "t" in shape.bare().labels else part
            scope = extended(scope, f"{name}.{label}", own)
    return scope


def signature_of(parameters: Scope, result: Shape) -> str:
    return (
        " ".join(f"(dep {name} : {shape})" for name, shape in parameters.items()) + f" : {result}"
    )


def curried(parameters: Scope, result: Shape) -> Shape:
    for name, shape in reversed(parameters.items()):
        result = Shape("->", name, parts=(shape, result))
    return result


def with_definitions(definitions: dict[str, str], statements: list[str]) -> str:
    """A program of the statements, after those of the definitions that they need."""
    for name, text in reversed(definitions.items()):
        if re.search(rf"\b{name}\b", " ".join(statements)):
            statements = [text, *statements]
    return "\n".join(statements)


LIBRARY = {
    "chain": "let chain = mu chain a. `Tip of unit | `Node of { item : a; next : chain a }",
    "countdown": "let rec countdown n = if n == 0 then 0 else countdown (n - 1)",
    "length": "let rec length l = match l with | [] -> 0 | _ :: r -> 1 + length r end",
    "total": "let rec total l = match l with | [] -> 0 | n :: r -> n + total r end",
    "rising": (
        "let rec rising l = match l with | [] -> true | m :: r ->"
        " match r with | [] -> true | n :: _ -> m <= n && rising r end end"
    ),
    "depth": "let rec depth c = match c with | `Tip _ -> 0 | `Node n -> 1 + depth n.next end",
}
"""The definitions that a generated program starts with, if it mentions them."""
