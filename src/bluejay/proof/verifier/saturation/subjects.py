"""The data that a statement already takes apart or builds.

Unfolding a call on other data splits a new case, whose parts bring new calls, and so on without
end. So a first try unfolds calls only on these subjects, which it marks for Z3's triggers.
"""

from __future__ import annotations

from collections.abc import Iterable

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic import terms as t
from bluejay.proof.verifier.logic.sorts import BOOL, Constructor, Sort, Tester
from bluejay.proof.verifier.logic.terms import TRUE, Function, Operator, Term
from bluejay.proof.verifier.logic.traversal import substitute, subterms, unfolding
from bluejay.proof.verifier.rewriting.formulas import calls_in

_MOST_UNFOLDINGS = 60
"""In the search for subjects. More finds those of larger statements, and costs each try more."""


class Subjects:
    def __init__(self) -> None:
        self.work = 0
        self._marks: dict[Sort, Function] = {}
        self._found: dict[tuple[Term, ...], tuple[c.Unfold, ...]] = {}

    def mark(self, subject: Term) -> Term:
        """A call of a function that is always true."""
        if subject.sort not in self._marks:
            function = Function("subject", [t.variable("x", subject.sort)], BOOL)
            function.body = function.domain = TRUE
            self._marks[subject.sort] = function
        return t.apply(self._marks[subject.sort], subject)

    def hints(self, statement: Term, *more: Term) -> tuple[c.Unfold, ...]:
        """Marks the statement's subjects and `more`, and the data that calls on those build."""
        key = (statement, *more)
        if key not in self._found:
            self._found[key] = tuple(c.Unfold(self.mark(x)) for x in self._of(statement, more))
        return self._found[key]

    def _of(self, statement: Term, more: Iterable[Term]) -> list[Term]:
        subjects = dict.fromkeys(each for each in more if _has_cases(each))
        seen: set[Term] = set()
        pending = [(statement, True)]
        for formula, is_stated in pending:
            parts = [each for each in subterms(formula) if each not in seen]
            seen.update(parts)
            self.work += len(parts)
            if is_stated:
                subjects.update((x.args[0], None) for x in parts if isinstance(x.head, Tester))
            subjects.update((x, None) for x in parts if _is_built(x) and _has_cases(x))
            for call in parts:
                function = call.head
                if isinstance(function, Function) and len(pending) <= _MOST_UNFOLDINGS:
                    if not function.recursive:
                        pending.append((unfolding(call), is_stated))
                    elif (at := positions(function)) and all(call.args[i] in subjects for i in at):
                        pending.append((unfolding(call), False))
        return list(subjects)


def positions(function: Function) -> list[int]:
    """Those of the parameters on whose structure it may recur."""
    return [at for at in function.measured if _has_cases(function.parameters[at])]


def evaluated(term: Term) -> Term:
    """With the value of each call on a list that is written out, as in `is_sorted [x; y]`."""
    for _ in range(_MOST_UNFOLDINGS):
        calls = (each for each in calls_in(term) if _is_on_literal_data(each))
        call = next(calls, None)
        if call is None:
            break
        function = call.head
        assert isinstance(function, Function) and function.body is not None
        arguments = dict(zip(function.parameters, call.args, strict=True))
        term = substitute(term, {call: substitute(function.body, arguments)})
    return term


def _is_on_literal_data(call: Term) -> bool:
    function = call.head
    assert isinstance(function, Function)
    subjects = [call.args[at] for at in positions(function)]
    if not (function.total and function.sites and len(subjects) == len(function.measured) == 1):
        return False
    return _is_written_out(subjects[0])


def _is_written_out(data: Term) -> bool:
    spine = [each for each in data.args if each.sort is data.sort]
    return isinstance(data.head, Constructor) and all(map(_is_written_out, spine))


def _has_cases(term: Term) -> bool:
    return len(term.sort.constructors) > 1


def _is_built(term: Term) -> bool:
    if term.head is Operator.ITE:
        return any(map(_is_built, term.args[1:]))
    return isinstance(term.head, Constructor)
