"""The steps that a check took into a value, as a path in words and as a place in the source."""

from __future__ import annotations

from itertools import groupby, takewhile
from typing import TYPE_CHECKING

from bluejay.checker.explain.rejection import is_users
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.runtime.signals import Claim, Step
    from bluejay.syntax.source import Source
    from bluejay.syntax.tree import Node

_LONGEST_PATH = 4


def _is_member(step: Step) -> bool:
    return step.kind == "member"


def first_members(steps: list[Step]) -> str:
    """The path of members that the steps begin with, such as `Inner.f`."""
    return ".".join(step.detail for step in takewhile(_is_member, steps))


def last_members(steps: list[Step]) -> str:
    members = takewhile(_is_member, reversed(steps))
    return ".".join(reversed([step.detail for step in members]))


def part_named(steps: list[Step]) -> str:
    """Such as "the field `port` of item 2 of the field `db.replicas`"."""
    parts = []
    for kind, run in groupby(steps, key=lambda step: step.kind):
        if kind == "field":
            parts.append(f"the field `{'.'.join(step.detail for step in run)}`")
        elif kind == "payload":
            parts += [f"the payload of `{step.detail}`" for step in run]
        elif kind == "component":
            parts += [f"component {step.detail[0] + 1}" for step in run]
        else:
            parts += [f"item {step.detail + 1}" for step in run]
    parts[0] += {"item": " of the list", "component": " of the tuple"}.get(steps[0].kind, "")
    if len(parts) > _LONGEST_PATH:
        parts[1 : 2 - _LONGEST_PATH] = ["..."]
    return " of ".join(reversed(parts))


def marked_expression(claim: Claim, source: Source) -> tuple[Node, object]:
    """The smallest expression that surely gave the bad value, and what it gave."""
    where, value, following = _result_of(claim.where), claim.value, claim.kind != "result"
    for step in claim.steps:
        inner = step.origin if step.kind == "call" else _part_of(where, step) if following else None
        following = inner is not None and is_users(source, inner)
        if inner is not None and following:
            where, value = _result_of(inner), step.value
    return where, value


def _result_of(node: Node) -> Node:
    while isinstance(node, tree.Block):
        node = node.body
    return node


def _part_of(node: Node, step: Step) -> Node | None:
    if isinstance(node, tree.Labelled) and step.kind == "field":
        return dict(node.parts).get(step.detail)
    if isinstance(node, tree.Struct) and step.kind == "member":
        members = {each.name: each.value for let in node.statements for each in let.bindings}
        return members.get(str(step.detail))
    if isinstance(node, tree.Construct) and step.kind == "payload":
        return node.payload
    if isinstance(node, tree.ListOf) and step.kind == "item":
        return node.items[int(step.detail)]
    if isinstance(node, tree.TupleOf) and step.kind == "component":
        return node.items[int(step.detail[0])]
    return None
