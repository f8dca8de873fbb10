"""Digests that tell whether an edit can have changed what is known of a declaration."""

from __future__ import annotations

from hashlib import blake2b
from typing import TYPE_CHECKING, NamedTuple

from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.analysis.outline import Outline
    from bluejay.checker.case import Case


class Fingerprint(NamedTuple):
    text: bytes
    """Of its own statement alone."""
    meaning: bytes
    """Of all that a run of it depends on: its text, what it uses, and what may keep it from
    being reached."""
    laws: bytes
    """Of the laws before it, which a proof may use without naming them."""
    layout: bytes
    """Of where those statements stand, which a report quotes."""


def fingerprints(case: Case) -> list[Fingerprint]:
    """One for each declaration."""
    outline, source = case.outline, case.source
    options = case.options
    dialect = case.program.dialect
    gates = _digest(options.wrap, options.engine, options.seed, options.only, dialect)
    laws = gate_layout = b""
    statements: list[Fingerprint] = []
    for index, statement in enumerate(outline.statements):
        used = [(each.member, statements[each.statement]) for each in outline.uses[index].values()]
        names = [*outline.uses[index], *(each.name for each in statement.bindings)]
        text = _digest(source.text_of(statement.span), names, source.path_at(statement.span[0]))
        # The advice on an unbound name draws on the whole file.
        context = source.text if outline.unbound[index] else None
        meaning = _digest(text, gates, context, [(member, each.meaning) for member, each in used])
        place = source.position(statement.span[0])
        layout = _digest(place, gate_layout, [each.layout for _, each in used])
        statements.append(Fingerprint(text, meaning, laws, layout))
        if not outline.surely_passes(index):
            gates, gate_layout = meaning, layout
        if any(_is_law(outline, index, each.annotation) for each in statement.bindings):
            laws = _digest(laws, meaning)
    found = []
    for position, (index, member, _) in enumerate(outline.declarations):
        meaning = _digest(statements[index].meaning, member, outline.may_run_later(position))
        found.append(statements[index]._replace(meaning=meaning))
    return found


def _is_law(outline: Outline, index: int, annotation: tree.Expr | None) -> bool:
    """Whether a type is that of a function whose result is a refined boolean, or `unit`."""
    node = annotation
    while isinstance(node, tree.Arrow):
        node = node.codomain
    if isinstance(node, tree.Name) and (used := outline.uses[index].get(node.name)):
        return _is_law(outline, used.statement, used.binding.value)
    base = node.base if isinstance(node, tree.Refine) else node
    word = base.word if isinstance(base, tree.Keyword) else None
    return word == "unit" or (word == "bool" and base is not node)


def _digest(*parts: object) -> bytes:
    return blake2b(ascii(parts).encode(), digest_size=16).digest()
