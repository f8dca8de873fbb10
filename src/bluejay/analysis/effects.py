"""What code or a type may do. Every shortcut and proof rule takes its conditions from here.

An effect is a bit, and a set of them is their sum. The analysis may name an effect that never
happens, but never misses one that does: what it cannot see into is `UNKNOWN`.

A *trait* is a set of effects that must all be absent, and each trait includes `UNKNOWN`. So a
trait holds only where it is shown. `runtime/types` applies the rules for types to type values.
"""

from __future__ import annotations

from enum import IntEnum, unique
from typing import TYPE_CHECKING, Final, NamedTuple

from bluejay.syntax import tree
from bluejay.syntax.traversal import children

if TYPE_CHECKING:
    from collections.abc import Iterable

    from bluejay.analysis.scoping import Scopes


@unique
class Effect(IntEnum):
    UNKNOWN = 1
    """Anything at all. In a type, even wrapping may run the program's code."""

    # Of a type.
    RUNS_CODE = 2
    """Generating or checking runs the program's code, which may draw, discard, fail or loop."""
    HIDES_FIELDS = 4
    HOLDS_FUNCTIONS = 8
    HOLDS_TYPES = 16
    SAMPLES_TYPES = 32
    """Its check generates members of a type, as that of a `singletype` does."""
    SEES_UNWRAPPED = 64
    """Its code is given a value that wrapping would change, as in `{ r : { a : int } | p r }`."""
    LACKS_EQUALITY = 128
    """Comparing a member with itself may be an error."""
    DISPATCHES = 256
    """Its wrapping picks among parts by running their predicates, if any part wraps at all."""

    # Of code.
    DRAWS = 512
    SEES_FIELDS = 1024
    """It can tell a record from one with more fields, without failing on the smaller one."""
    COMPARES_FUNCTIONS = 2048
    """It has a `-->` type, whose generated functions compare their arguments."""
    TYPES_SEE_DATA = 4096
    """It has a predicate or a dependent type that may be given a record or a module."""


NO_EFFECT: Final = 0
OF_TYPES: Final = Effect.HOLDS_TYPES | Effect.LACKS_EQUALITY
OF_FUNCTIONS: Final = Effect.HOLDS_FUNCTIONS | Effect.LACKS_EQUALITY

INERT: Final = Effect.UNKNOWN | Effect.RUNS_CODE
"""No code of the program runs when it generates or checks, so what it generates passes."""
FLAT: Final = INERT | Effect.HOLDS_FUNCTIONS | Effect.SAMPLES_TYPES
"""Inert, and its check calls nothing, so the check ends."""
TRANSPARENT: Final = Effect.UNKNOWN | Effect.HIDES_FIELDS | Effect.HOLDS_FUNCTIONS
"""Wrapping changes nothing."""
WRAPS_QUIETLY: Final = int(Effect.UNKNOWN)
"""Wrapping runs no code of the program, so it can be put off."""
KEEPS_FIELDS: Final = Effect.UNKNOWN | Effect.HIDES_FIELDS
FIRST_ORDER: Final = Effect.UNKNOWN | Effect.HOLDS_FUNCTIONS
COMPARABLE: Final = Effect.UNKNOWN | Effect.LACKS_EQUALITY
HOLDS_NO_TYPES: Final = Effect.UNKNOWN | Effect.HOLDS_TYPES
GENERATES_ALL: Final = FLAT | Effect.HIDES_FIELDS | Effect.LACKS_EQUALITY
"""Each value that passes its check is one that it can generate."""
SEES_ONLY_WRAPPED: Final = Effect.UNKNOWN | Effect.SEES_UNWRAPPED


class Written(NamedTuple):
    """The effects of a type expression: its own, and those of the types that it names."""

    effects: int
    names: tuple[str, ...]


class Effects:
    """The analysis of one program. It looks at nothing until it is asked, and remembers."""

    def __init__(self, scopes: Scopes, statements: list[tree.Let]) -> None:
        self._scopes = scopes
        self._statements = statements
        self._of_code: dict[tree.Node, int] = {}
        self._of_types: dict[tree.Node, Written] = {}
        self._of_program: int | None = None

    def of_program(self) -> int:
        if self._of_program is None:
            self._of_program = self.of_all(self._statements)
        return self._of_program

    def of_all(self, nodes: Iterable[tree.Node]) -> int:
        effects = NO_EFFECT
        for node in nodes:
            effects |= self.of_code(node)
        return effects

    def of_code(self, root: tree.Node) -> int:
        """Of all that is written in a node. What it calls by name has effects of its own."""
        if root not in self._of_code:
            effects, waiting = NO_EFFECT, [root]
            while waiting:
                node = waiting.pop()
                effects |= self._own_effects(node)
                waiting += children(node)
            self._of_code[root] = effects
        return self._of_code[root]

    def has_no_surplus(self, roots: Iterable[tree.Node]) -> bool:
        """Whether no record or module made by this code has more fields than a type of it lists."""
        made: set[frozenset[str]] = set()
        listed: set[frozenset[str]] = set()
        waiting = list(roots)
        while waiting:
            node = waiting.pop()
            waiting += children(node)
            if isinstance(node, tree.Struct):
                names = {each.name for let in node.statements for each in let.bindings}
                names = {name for name in names if name != "_" and not tree.is_hidden(name)}
                made.add(frozenset(names))
            elif isinstance(node, tree.Labelled) and node.kind != "variant type":
                labels = frozenset(label for label, _ in node.parts)
                (made if node.kind == "record" else listed).add(labels)
            elif _adds_fields(node):
                return False
        return not any(fewer < more for fewer in listed for more in made | listed)

    def of_type(self, node: tree.Node) -> Written:
        """Of the type that an expression gives. It is unknown if evaluating that calls anything."""
        if node not in self._of_types:
            self._of_types[node] = self._written(node)
        return self._of_types[node]

    def _own_effects(self, node: tree.Node) -> int:
        if isinstance(node, tree.Keyword):
            return _OF_KEYWORDS_IN_CODE.get(node.word, NO_EFFECT)
        if isinstance(node, tree.Binary):
            return Effect.SEES_FIELDS if node.operator == "=" else NO_EFFECT
        if isinstance(node, tree.Pattern):
            return Effect.SEES_FIELDS if node.kind in ("record", "exact") else NO_EFFECT
        if isinstance(node, tree.Refine):
            return _shown_to_code(node.base)
        if isinstance(node, tree.Arrow):
            effects = _shown_to_code(node.domain) if self._is_dependent(node) else NO_EFFECT
            compares = Effect.COMPARES_FUNCTIONS | Effect.SEES_FIELDS
            return effects | compares if node.deterministic else effects
        if isinstance(node, tree.Labelled) and node.kind == "sig":
            used = {name for _, part in node.parts for name in self._scopes.free(part)}
            return max([0, *(_shown_to_code(part) for name, part in node.parts if name in used)])
        return NO_EFFECT if isinstance(node, _WITHOUT_OWN_EFFECT) else Effect.UNKNOWN

    def _written(self, node: tree.Node) -> Written:
        if isinstance(node, tree.Name):
            return Written(NO_EFFECT, (node.name,))
        if isinstance(node, tree.Keyword) and node.word in OF_KEYWORDS:
            return Written(OF_KEYWORDS[node.word], ())
        if isinstance(node, tree.Refine) and isinstance(node.predicate, tree.Lambda):
            return self._around(Effect.RUNS_CODE | _sees_unwrapped(node.base), [node.base])
        if isinstance(node, tree.Arrow):
            seen = _sees_unwrapped(node.domain) if self._is_dependent(node) else NO_EFFECT
            written = self._around(OF_FUNCTIONS | seen, [node.domain, node.codomain])
            return _UNKNOWN if node.parameter in written.names else written
        if isinstance(node, tree.Labelled) and node.kind in _LABELLED:
            return self._around(_LABELLED[node.kind], [part for _, part in node.parts])
        if isinstance(node, tree.Binary) and node.operator == "*":
            return self._around(NO_EFFECT, [node.left, node.right])
        item = _item_of_list(node)
        return _UNKNOWN if item is None else self.of_type(item)

    def _around(self, effects: int, parts: list[tree.Expr]) -> Written:
        names: tuple[str, ...] = ()
        for part in map(self.of_type, parts):
            effects, names = effects | part.effects, names + part.names
        return Written(effects, names)

    def _is_dependent(self, arrow: tree.Arrow) -> bool:
        return arrow.parameter in self._scopes.free(arrow.codomain)


_UNKNOWN = Written(Effect.UNKNOWN, ())
OF_KEYWORDS: Final = {
    **dict.fromkeys(("int", "bool", "unit", "char", "string", "bottom"), NO_EFFECT),
    "top": Effect.LACKS_EQUALITY,
    "type": OF_TYPES,
}
"""The effects of each type that is one word."""
_OF_KEYWORDS_IN_CODE = {
    "input": Effect.DRAWS,
    "abstract": Effect.DRAWS,
    "%compare": Effect.SEES_FIELDS,
}
_LABELLED = {"record type": Effect.HIDES_FIELDS, "variant type": NO_EFFECT}
_WITHOUT_OWN_EFFECT = (
    *(tree.Apply, tree.Binding, tree.Block, tree.Construct, tree.If, tree.Labelled, tree.Lambda),
    *(tree.Let, tree.ListOf, tree.Literal, tree.Match, tree.Mu, tree.Name, tree.Project),
    *(tree.StringLiteral, tree.Struct, tree.TupleOf, tree.Unary, tree.Update),
)


def _adds_fields(node: tree.Node) -> bool:
    """The members of an intersection or a subtype have fields that no one type lists."""
    if isinstance(node, tree.Binary):
        return node.operator == "&"
    return isinstance(node, tree.Keyword) and node.word == "subtype"


def _shown_to_code(written: tree.Expr) -> int:
    return NO_EFFECT if _is_plain(written) else Effect.TYPES_SEE_DATA


def _sees_unwrapped(written: tree.Expr) -> int:
    return NO_EFFECT if _is_plain(written) else Effect.SEES_UNWRAPPED


def _is_plain(written: tree.Expr | None) -> bool:
    """Whether a type is written with keywords, `list` and refinements alone."""
    while written is not None and not isinstance(written, tree.Keyword):
        written = written.base if isinstance(written, tree.Refine) else _item_of_list(written)
    return written is not None


def _item_of_list(node: tree.Node) -> tree.Expr | None:
    if isinstance(node, tree.Apply) and isinstance(node.function, tree.Keyword):
        is_list = node.function.word == "list" and len(node.arguments) == 1
        return node.arguments[0] if is_list else None
    return None
