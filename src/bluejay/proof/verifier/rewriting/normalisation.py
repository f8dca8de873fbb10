"""Rewriting to normal form by definitions, rules and what is known, with the hints that show it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

from bluejay.proof.verifier.certificates import Hint, Instance, Unfold
from bluejay.proof.verifier.logic.sorts import INT, Constructor, Tester
from bluejay.proof.verifier.logic.terms import FALSE, TRUE, Function, Operator, Term, apply, ite
from bluejay.proof.verifier.logic.traversal import substitute, subterms
from bluejay.proof.verifier.rewriting.arithmetic import normal_arithmetic
from bluejay.proof.verifier.rewriting.formulas import first_atom, whole_of
from bluejay.proof.verifier.rewriting.matching import Binding, match
from bluejay.proof.verifier.rewriting.theory import Theory

Trail: TypeAlias = "list[Hint | Trail]"
"""The hints behind one result. It shares the trails of the results that it was made from."""

_DEEPEST = 70
_MOST_TERMS = 6_000
_DEEPEST_CONDITION = 3
_LARGEST_SORTED = 80
"""Past these bounds a term is left as it is, so that rules which loop do no harm."""
_STEPS_PER_TERM = 6
_STEPS_PER_MATCH = 3


class Normaliser:
    def __init__(self, theory: Theory, known: Mapping[Term, Term]) -> None:
        """`known` gives terms that are equal, on this branch of the proof, to simpler ones."""
        self._theory = theory
        self._known = known
        self.visited: dict[Term, tuple[Term, Trail]] = {}
        self.blockers: dict[Term, Term] = {}
        """For a call that was not unfolded, the condition that would have to be decided."""
        self.reduced: list[Term] = []
        """The calls that were replaced, and that a trigger might have matched."""
        self._trail: Trail = []
        self._depth = 0
        self._condition_depth = 0

    def normal(self, term: Term) -> Term:
        entry = self.visited.get(term)
        if entry is None:
            if self._depth > _DEEPEST or len(self.visited) > _MOST_TERMS:
                return term
            self._theory.tally.steps += _STEPS_PER_TERM
            outer, self._trail = self._trail, []
            # A term that is rewritten back to itself finds this entry.
            self.visited[term] = (term, [])
            self._depth += 1
            entry = self.visited[term] = (self._step(term), self._trail)
            self._depth -= 1
            self._trail = outer
        if entry[1]:
            self._trail.append(entry[1])
        return entry[0]

    def probe(self, call: Term) -> None:
        """Finds what the call waits for, even if its value is known."""
        assert isinstance(call.head, Function)
        self._unfolded(call, call.head)

    def hints(self, *terms: Term) -> list[Hint]:
        """What shows that each of these terms, already normalised, equals its normal form."""
        found = []
        seen = set()
        pending: Trail = [self.visited[term][1] for term in terms if term in self.visited]
        while pending:
            item = pending.pop()
            if not isinstance(item, list):
                found.append(item)
            elif id(item) not in seen:
                seen.add(id(item))
                pending += item
        return found

    def _step(self, term: Term) -> Term:
        head, args = term.head, term.args
        if head is Operator.ITE:
            return self._conditional(term)
        if args:
            rebuilt = apply(head, *[self.normal(arg) for arg in args])
            if rebuilt is term and isinstance(head, Operator) and args[0].sort is INT:
                rebuilt = normal_arithmetic(term)
            if rebuilt is not term:
                return self.normal(rebuilt)
        if term in self._known:
            return self.normal(self._known[term])
        if isinstance(head, Constructor):
            return term
        for position, arg in enumerate(args):
            if arg.head is Operator.ITE and arg.sort.constructors:
                condition, *branches = arg.args
                lifted = [apply(head, *args[:position], b, *args[position + 1 :]) for b in branches]
                return self.normal(ite(condition, *lifted))
        if isinstance(head, Function):
            return self._call(term, head)
        if head is Operator.EQ and (_contains(*args) or _contains(*reversed(args))):
            return FALSE
        return term

    def _conditional(self, term: Term) -> Term:
        condition = self.normal(term.args[0])
        if condition is TRUE or condition is FALSE:
            return self.normal(term.args[1 if condition is TRUE else 2])
        result = ite(condition, self.normal(term.args[1]), self.normal(term.args[2]))
        return self._known.get(result, result)

    def _call(self, call: Term, function: Function) -> Term:
        mark = len(self._trail)
        replacement = self._unfolded(call, function)
        if replacement is None:
            del self._trail[mark:]
            replacement = self._rewritten(call)
        if replacement is None:
            return call
        if function in self._theory.triggering:
            self.reduced.append(call)
        return self.normal(replacement)

    def _unfolded(self, call: Term, function: Function) -> Term | None:
        """The body, if it is sure that unfolding makes progress."""
        if function.body is None or function.domain is FALSE or function in self._theory.opaque:
            return None
        if not function.total:
            arguments = dict(zip(function.parameters, call.args, strict=True))
            domain = self.normal(substitute(function.domain, arguments))
            if domain is not TRUE:
                self.blockers[call] = first_atom(domain)
                return None
        body = self._theory.body(call, function)
        while function.recursive and body.head is Operator.ITE:
            condition = self.normal(body.args[0])
            if condition is TRUE or condition is FALSE:
                body = body.args[1 if condition is TRUE else 2]
            elif self._waits_for(first_atom(condition), call, function):
                self.blockers[call] = first_atom(condition)
                return None
            else:
                break
        self._trail.append(Unfold(call))
        return body

    def _waits_for(self, atom: Term, call: Term, function: Function) -> bool:
        """Whether the call is better left folded while this condition in it is undecided."""
        signature = self._theory.signature
        if isinstance(atom.head, Tester):
            subject = atom.args[0]
            is_given = subject in call.args or whole_of(subject) in subterms(*call.args)
            if is_given and signature.is_recursive(subject.sort):
                return True
        if not function.sites:
            return not any(isinstance(arg.head, Constructor) for arg in call.args)
        structural = signature.profile(function).structural
        return not structural or not all(
            isinstance(call.args[position].head, Constructor) for position in structural
        )

    def _rewritten(self, call: Term) -> Term | None:
        greater = self._theory.signature.greater
        for rule in self._theory.rules.get(call.head, ()):
            self._theory.tally.steps += _STEPS_PER_MATCH
            binding: Binding = {}
            if not match(rule.left, call, rule.left.variables, binding):
                continue
            self._theory.tally.steps += _STEPS_PER_TERM + rule.right.size
            result = substitute(rule.right, binding)
            if rule.ordered and not (call.size < _LARGEST_SORTED and greater(call, result)):
                continue
            if self._hold(rule.conditions, binding):
                self._trail.append(Instance(rule.source, binding))
                return result
        return None

    def _hold(self, conditions: tuple[Term, ...], binding: Binding) -> bool:
        if conditions and self._condition_depth >= _DEEPEST_CONDITION:
            return False
        mark = len(self._trail)
        self._condition_depth += 1
        hold = all(self.normal(substitute(condition, binding)) is TRUE for condition in conditions)
        self._condition_depth -= 1
        if not hold:
            del self._trail[mark:]
        return hold


def _contains(whole: Term, part: Term) -> bool:
    """Whether constructors alone lead from the whole to the part, so that the two must differ."""
    return isinstance(whole.head, Constructor) and any(
        arg is part or (part.size < arg.size < _MOST_TERMS and _contains(arg, part))
        for arg in whole.args
    )
