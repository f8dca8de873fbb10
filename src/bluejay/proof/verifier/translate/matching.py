"""`match`. A pattern of another kind than its subject is passed over before the run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate import shapes
from bluejay.proof.verifier.translate import values as v
from bluejay.proof.verifier.translate.context import Context
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import FALSE, TRUE, Draft, Duty, Place
from bluejay.proof.verifier.translate.membership import among, head_and_tail
from bluejay.proof.verifier.translate.shapes import Kind, Shape
from bluejay.proof.verifier.translate.values import Environment, Value
from bluejay.syntax import tree

_KINDS: dict[tree.PatternKind, Kind] = {
    "nil": Kind.LIST,
    "cons": Kind.LIST,
    "variant": Kind.VARIANT,
    "tuple": Kind.TUPLE,
    "record": Kind.RECORD,
    "exact": Kind.RECORD,
    "int": Kind.INT,
    "bool": Kind.BOOL,
    "unit": Kind.UNIT,
    "string": Kind.STRING,
}


class _Fit(NamedTuple):
    """A pattern fits if the subject has the tag, or with no tag always, and then binds these."""

    tag: str | None
    bound: Sequence[Value]


def match(context: Context, node: tree.Match, subject: Value, environment: Environment) -> Value:
    if isinstance(subject, Draft):
        context.shapes.restrict(subject.shape, shapes.MATCHABLE)
    arms = []
    for pattern, body in node.arms:
        fit = _fit(context, pattern, subject)
        if fit is not None:
            arms.append((fit.tag, dict(zip(pattern.names, fit.bound, strict=True)), body))
            if fit.tag is None:
                break
    tags = [tag for tag, _, _ in arms if tag is not None]
    covered = TRUE if len(tags) < len(arms) else among(v.as_data(subject), *tags) if tags else FALSE
    context.require(covered, Place(Duty.MATCH, node))

    def from_arm(position: int) -> Value:
        if position == len(arms):
            return d.undefined()
        tag, bound, body = arms[position]
        is_last = position == len(arms) - 1
        return context.branch(
            covered if tag is None or is_last else among(v.as_data(subject), tag),
            lambda: context.evaluate(body, {**environment, **bound}),
            lambda: from_arm(position + 1),
        )

    return from_arm(0)


def _fit(context: Context, pattern: tree.Pattern, subject: Value) -> _Fit | None:
    if pattern.kind == "any" and not isinstance(subject, v.Type):
        return _Fit(None, [subject])
    if isinstance(subject, Draft):
        return _fit_data(context, pattern, subject)
    if isinstance(subject, v.FUNCTIONS):
        return _Fit(None, []) if pattern.kind == "fun" else None
    if isinstance(subject, v.Tagged):
        is_named = pattern.kind == "variant" and pattern.labels == [subject.label]
        return _Fit(None, subject.parts) if is_named else None
    if isinstance(subject, v.Bundle) and subject.label.kind is not None:
        fields, labels = subject.fields, _labels(pattern)
        if _KINDS.get(pattern.kind) is subject.label.kind and _has(pattern, set(fields)):
            return _Fit(None, [fields[label] for label in labels])
        return None
    raise Declined(Limit.FUNCTION_AS_DATA)


def _fit_data(context: Context, pattern: tree.Pattern, subject: Draft) -> _Fit | None:
    kind, known = _KINDS.get(pattern.kind), subject.shape.root
    if kind is None or known.kind not in (None, kind):
        return None
    if kind is Kind.LIST:
        parts = head_and_tail(context, subject)
        return _Fit(d.CONS, parts) if pattern.kind == "cons" else _Fit(d.NIL, [])
    if kind is Kind.VARIANT:
        tag = pattern.labels[0]
        return _Fit(tag, [context.part(subject, kind, tag, tag)])
    if kind is Kind.RECORD or kind is Kind.TUPLE:
        if known.closed and not _has(pattern, set(known.parts)):
            return None
        labels = _labels(pattern)
        fields = {label: Shape() for label in labels}
        context.data(subject, context.shapes.compound(kind, fields, pattern.kind != "record"))
        return _Fit(None, [context.part(subject, kind, d.WHOLE, label) for label in labels])
    context.data(subject, shapes.ATOMS[kind])
    return _Fit(None, [])


def _labels(pattern: tree.Pattern) -> Sequence[str]:
    return v.positions(len(pattern.names)) if pattern.kind == "tuple" else pattern.labels


def _has(pattern: tree.Pattern, fields: set[str]) -> bool:
    named = set(_labels(pattern))
    return named <= fields if pattern.kind == "record" else named == fields
