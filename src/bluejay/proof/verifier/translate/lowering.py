"""Turns drafts into terms, once their sorts are known."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from typing import assert_never

from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.solver import Solver
from bluejay.proof.verifier.logic.sorts import BOOL, INT, Constructor, Sort
from bluejay.proof.verifier.logic.terms import TRUE, Function, Operator, Term
from bluejay.proof.verifier.logic.traversal import substitute
from bluejay.proof.verifier.translate import drafts as d
from bluejay.proof.verifier.translate.datatypes import Datatypes
from bluejay.proof.verifier.translate.drafts import Aspect, Definition, Draft
from bluejay.proof.verifier.translate.groups import Analysis, Equations, Meaning
from bluejay.proof.verifier.translate.ordering import Ordering


class Lowering:
    def __init__(self, solver: Solver) -> None:
        self.datatypes = Datatypes()
        self.work = 0
        self._analysis = Analysis(solver)
        self._ordering = Ordering()
        self._meanings: dict[Definition, Meaning] = {}
        self._drawing: set[Definition] = set()
        self._terms: dict[Draft, Term] = {}
        """For drafts outside any definition."""
        self._unknowns: dict[Hashable, Function] = {}
        self._parameters: dict[tuple[int, Sort], Term] = {}

    def term(self, draft: Draft) -> Term:
        return self._lower(draft, self._terms, ())

    def meaning(self, definition: Definition) -> Meaning:
        if definition not in self._meanings:
            for group in _groups(definition, self._meanings):
                self._define(group)
        return self._meanings[definition]

    def draws(self, definition: Definition) -> bool:
        self.meaning(definition)
        return definition in self._drawing

    def inside(self, definition: Definition) -> Callable[[Draft], Term]:
        """Lowers drafts that mention a definition's parameters."""
        parameters = self._signature(definition)
        known = dict(zip(definition.parameters, parameters, strict=False))
        return lambda draft: self._lower(draft, known, parameters)

    def _signature(self, definition: Definition) -> tuple[Term, ...]:
        """All functions share their parameters, so that equal copies have identical bodies."""
        sorts = [self.datatypes.sort(parameter.shape) for parameter in definition.parameters]
        if definition in self._drawing:
            sorts.append(INT)
        return tuple(self._parameter(position, sort) for position, sort in enumerate(sorts))

    def _parameter(self, position: int, sort: Sort) -> Term:
        if (position, sort) not in self._parameters:
            self._parameters[position, sort] = t.variable(f"p{position}", sort)
        return self._parameters[position, sort]

    def _define(self, group: list[Definition]) -> None:
        effects = [definition.effects for definition in group]
        if any(each.draws or not self._drawing.isdisjoint(each.callees) for each in effects):
            self._drawing.update(group)
        provisional = [
            Meaning.provisional(each.name, self._signature(each), self.datatypes.sort(each.shape))
            for each in group
        ]
        self._meanings.update(zip(group, provisional, strict=True))
        try:
            equations = [self._equations(definition) for definition in group]
        finally:
            for definition in group:
                del self._meanings[definition]
        self._meanings.update(zip(group, self._analysis.define(equations), strict=True))

    def _equations(self, definition: Definition) -> Equations:
        lower, events = self.inside(definition), definition.events
        assumptions = [event for event in events if isinstance(event, d.Assumption)]
        return Equations(
            self._meanings[definition],
            lower(definition.body),
            t.conjunction(t.implies(lower(e.guard), lower(e.condition)) for e in assumptions),
            TRUE if definition.is_typed else weakest_precondition(events, lower),
            lower(definition.precondition) if definition.is_typed else None,
        )

    def _lower(self, root: Draft, known: dict[Draft, Term], parameters: tuple[Term, ...]) -> Term:
        def visit(draft: Draft) -> Term:
            term = known.get(draft)
            if term is None:
                self.work += 1
                term = known[draft] = self._node(draft, visit, parameters)
            return term

        return visit(root)

    def _node(
        self, draft: Draft, visit: Callable[[Draft], Term], parameters: tuple[Term, ...]
    ) -> Term:
        head, sort = draft.head, self.datatypes.sort(draft.shape)
        if isinstance(head, d.Call):
            return self._call(head, draft.args, visit)
        if head is d.Plain.SETTLED:
            return self.term(draft.args[0])
        args = [visit(arg) for arg in draft.args]
        match head:
            case Operator():
                return t.apply(head, *args)
            case d.Known(value):
                return t.boolean(bool(value)) if sort is BOOL else t.integer(value)
            case d.Make(tag):
                return t.apply(_constructor(sort, tag), *args)
            case d.Part(tag, label):
                selectors = _constructor(args[0].sort, tag).selectors
                return t.apply(next(each for each in selectors if each.name == label), *args)
            case d.Replace(label):
                made = _constructor(sort, d.WHOLE)
                fields = [
                    args[1] if s.name == label else t.apply(s, args[0]) for s in made.selectors
                ]
                return t.apply(made, *fields)
            case d.Among(tags):
                return _among(args[0], tags)
            case d.Unknown(name):
                return self._unknown(head, name, args, sort)
            case d.Fresh(name, owner):
                if owner is None:
                    return t.variable(name, sort)
                return self._unknown(head, name, parameters, sort)
            case d.Plain.UNDEFINED:
                return self._unknown(head, "undefined", (), sort)
            case d.Plain.COMPARE:
                return self._ordering.compare(*args)
            case d.Plain.CAST:
                return args[0]
            case d.Plain.SEED:
                return parameters[-1]
            case d.Plain.PARAMETER:
                raise AssertionError("a parameter has left its definition")
            case _:
                assert_never(head)

    def _call(self, call: d.Call, args: Sequence[Draft], visit: Callable[[Draft], Term]) -> Term:
        meaning = self.meaning(call.definition)
        if call.aspect is Aspect.PURE:
            return t.boolean(call.definition not in self._drawing)
        template = {
            Aspect.VALUE: meaning.value,
            Aspect.SAFE: meaning.safe,
            Aspect.RETURNS: meaning.returns,
        }[call.aspect]
        if template is TRUE:
            return TRUE
        # A function that draws nothing has no parameter for the seed.
        pairs = zip(meaning.parameters, args, strict=False)
        return substitute(template, {parameter: visit(arg) for parameter, arg in pairs})

    def _unknown(self, head: d.DraftHead, name: str, args: Sequence[Term], sort: Sort) -> Term:
        key = (head, sort, *[arg.sort for arg in args])
        if key not in self._unknowns:
            parameters = [self._parameter(position, arg.sort) for position, arg in enumerate(args)]
            self._unknowns[key] = Function(name, parameters, sort)
        return t.apply(self._unknowns[key], *args)


def weakest_precondition(events: Sequence[d.Event], lower: Callable[[Draft], Term]) -> Term:
    """That no assertion fails, where each may take for granted what comes before it."""
    rest = TRUE
    for event in reversed(events):
        if isinstance(event, d.Scope):
            inner = weakest_precondition(event.events, lower)
            rest = t.conjunction([t.implies(lower(event.guard), inner), rest])
        else:
            holds = t.implies(lower(event.guard), lower(event.condition))
            is_due = isinstance(event, d.Assertion)
            rest = t.conjunction([holds, rest]) if is_due else t.implies(holds, rest)
    return rest


def _constructor(sort: Sort, tag: str) -> Constructor:
    return next(each for each in sort.constructors if each.name == tag)


def _among(subject: Term, tags: Collection[str]) -> Term:
    tests = [
        (each.name in tags, t.apply(each.tester, subject)) for each in subject.sort.constructors
    ]
    if len(tags) == 1:
        return t.disjunction(test for is_listed, test in tests if is_listed)
    return t.negation(t.disjunction(test for is_listed, test in tests if not is_listed))


def _groups(start: Definition, done: Collection[Definition]) -> Iterator[list[Definition]]:
    """The groups of definitions that mention each other, callees first (Tarjan's algorithm)."""
    order, lowest = {start: 0}, {start: 0}
    unfinished, path = [start], [(start, iter(start.mentions))]
    while path:
        definition, callees = path[-1]
        callee = next(callees, None)
        if callee is None:
            path.pop()
            if lowest[definition] < order[definition]:
                lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[definition])
                continue
            group = [unfinished.pop()]
            while group[-1] is not definition:
                group.append(unfinished.pop())
            if definition not in done:
                yield group[::-1]
        elif callee in done:
            continue
        elif callee in order:
            lowest[definition] = min(lowest[definition], order[callee])
        else:
            order[callee] = lowest[callee] = len(order)
            unfinished.append(callee)
            path.append((callee, iter(callee.mentions)))
