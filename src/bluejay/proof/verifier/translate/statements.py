"""`let`. An annotation outside any function is a claim of its own; another is an obligation."""

from __future__ import annotations

from dataclasses import dataclass

from bluejay.analysis.scoping import Scopes
from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate import values as v
from bluejay.proof.verifier.translate.calls import group
from bluejay.proof.verifier.translate.context import Context, Frame
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import TRUE, Claim, Draft, Duty, Place
from bluejay.proof.verifier.translate.membership import (
    each_field,
    evaluate_type,
    unfolded,
)
from bluejay.proof.verifier.translate.types import check, fields_of, wrap, wrap_fields
from bluejay.proof.verifier.translate.values import AnyType, Environment, Value
from bluejay.syntax import tree


@dataclass
class TopLevel:
    """The top-level statement that is being translated."""

    statement: tree.Let
    evaluation: Claim
    frame: Frame
    claims: list[Claim]


class Statements:
    def __init__(self, context: Context, scopes: Scopes) -> None:
        self._context = context
        self._scopes = scopes
        self.top: TopLevel | None = None

    def bind(self, statement: tree.Let, environment: Environment, lasts: bool) -> dict[str, Value]:
        """The names that a statement binds. They `last` if it is in a file or a `struct`."""
        context = self._context
        is_outside = self.top is not None and context.frame is self.top.frame
        top = self.top if lasts and is_outside and context.frame.guard is TRUE else None
        if statement.recursive:
            return self._recursive(statement, environment, top)
        binding = statement.bindings[0]
        value = _settled(context.evaluate(binding.value, environment), top)
        if binding.annotation is None:
            return {binding.name: value}
        context.where = binding.annotation
        type = _settled(evaluate_type(context, binding.annotation, environment), top)
        return {binding.name: _settled(self._annotated(binding, value, v.as_type(type), top), top)}

    def _annotated(
        self, binding: tree.Binding, value: Value, type: AnyType, top: TopLevel | None
    ) -> Value:
        context = self._context
        place = Place(Duty.ANNOTATION, binding.value, binding.annotation, binding.name)
        if top is None or not isinstance(value, v.Bundle):
            claim = _claim(top, binding.name, binding)
            self._check(claim, value, type, place)
            return wrap(context, value, type, v.Terms(_name(claim, binding), claim))
        if not isinstance(type, v.Product | v.Signature):
            raise Declined(Limit.FUNCTION_AS_DATA)
        fields, terms = fields_of(value, type), {}

        def visit(label: str, part: AnyType, written: tree.Expr | None) -> Value:
            claim = _claim(top, f"{binding.name}.{label}", binding, label)
            terms[label] = v.Terms(_name(claim, binding), claim)
            where = _definition_of(label, binding.value)
            here = Place(Duty.ANNOTATION, where, written or binding.annotation, label)
            self._check(claim, fields[label], part, here)
            return fields[label]

        each_field(context, type, visit)
        return wrap_fields(context, value, type, terms.__getitem__)

    def _recursive(
        self, statement: tree.Let, environment: Environment, top: TopLevel | None
    ) -> dict[str, Value]:
        context, bindings = self._context, statement.bindings
        arrows: dict[tree.Binding, AnyType] = {}
        for binding in bindings:
            if binding.annotation is not None:
                mentioned = self._scopes.free(binding.annotation)
                if any(other.name in mentioned for other in bindings):
                    raise Declined(Limit.SELF_REFERENCE, binding.annotation)
                context.where = binding.annotation
                type = unfolded(context, evaluate_type(context, binding.annotation, environment))
                if not isinstance(type, v.Arrow):
                    raise Declined(Limit.FUNCTION_AS_DATA, binding.annotation)
                arrows[binding] = v.as_type(_settled(type, top))
        claims = tuple(_claim(top, b.name, b) if b in arrows else None for b in bindings)
        names = tuple(name for name in self._scopes.free(statement) if name in environment)
        parts = [*(environment[name] for name in names), *arrows.values()]
        code = v.Code(statement, names)
        members = [v.Recursive(v.Member(code, at, claims), *parts) for at in range(len(bindings))]
        outer, context.unproved = context.unproved, context.unproved + (members if arrows else [])
        try:
            for function, binding, claim in zip(members, bindings, claims, strict=True):
                if binding in arrows:
                    place = Place(Duty.ANNOTATION, binding.value, binding.annotation, binding.name)
                    self._check(claim, function, arrows[binding], place)
        finally:
            context.unproved = outer
        return group(members[0])

    def _check(self, claim: Claim | None, value: Value, type: AnyType, place: Place) -> None:
        context = self._context
        context.where = place.where
        if claim is None:
            check(context, value, type, place)
            return
        assert self.top is not None
        if isinstance(value, Draft) and claim.binding not in self.top.statement.bindings:
            # The statement gives no value unless the data inside it have their types.
            self.top.evaluation.needs.kept[claim] = None
        context.renew_allowance()
        try:
            with context.shapes.attempt(), context.within(Frame(claim.events, needs=claim.needs)):
                check(context, value, type, place, claim)
        except Declined as declined:
            declined.where = declined.where or place.where
            claim.declined, claim.events = declined, []
            context.renew_allowance()
            # Only a function can be wrapped without knowing that it has its type.
            if not (isinstance(value, v.FUNCTIONS) and isinstance(type, v.Arrow)):
                raise


def _claim(
    top: TopLevel | None, name: str, binding: tree.Binding, label: str | None = None
) -> Claim | None:
    if top is None:
        return None
    if binding not in top.statement.bindings:
        name = f"{top.statement.bindings[0].name}.{name}"
    passed = [*top.evaluation.context, *survived(top.frame.events)]
    claim = Claim(name, top.evaluation.statement, binding, label, passed)
    claim.needs.kept[top.evaluation] = None
    top.claims.append(claim)
    return claim


def survived(events: list[d.Event]) -> list[d.Event]:
    """What later code may take for granted of some code that has run."""
    return [
        e for e in events if isinstance(e, d.Assumption | d.Promise) and e.condition is not TRUE
    ]


def _name(claim: Claim | None, binding: tree.Binding) -> str:
    return binding.name if claim is None or claim.name is None else claim.name


def _settled(value: Value, top: TopLevel | None) -> Value:
    if top is None:
        return value
    return v.refilled(value, lambda hole: Draft(d.Plain.SETTLED, (hole,), hole.shape))


def _definition_of(label: str, module: tree.Expr) -> tree.Expr:
    """Where a member's value is written, or else the whole module."""
    statements = module.statements if isinstance(module, tree.Struct) else []
    named = [b.value for statement in statements for b in statement.bindings if b.name == label]
    return named[-1] if named else module
