"""The checker accepts a right certificate, and rejects each way of corrupting it."""

from dataclasses import replace

import pytest

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.checker import Checker, Rejected
from bluejay.proof.verifier.logic.goals import Cue, Fact, Goal
from bluejay.proof.verifier.logic.solver import Answer, Query, Solver
from bluejay.proof.verifier.logic.sorts import BOOL, INT, Constructor, Form, Sort
from bluejay.proof.verifier.logic.terms import (
    FALSE,
    TRUE,
    Function,
    Operator,
    apply,
    equal,
    integer,
    ite,
    negation,
    variable,
)

LIST = Sort("list")
NIL = Constructor("nil", LIST, Form.NIL)
CONS = Constructor("cons", LIST, Form.CONS, [("head", INT), ("tail", LIST)])
xs, t, h, n = variable("xs", LIST), variable("t", LIST), variable("h", INT), variable("n", INT)
tail = apply(CONS.selectors[1], xs)
LENGTH = Function("length", [xs], INT)
LENGTH.body = ite(
    apply(NIL.tester, xs), integer(0), apply(Operator.ADD, integer(1), apply(LENGTH, tail))
)
LENGTH.domain, LENGTH.sites = TRUE, ((apply(CONS.tester, xs), (tail,)),)
length = apply(LENGTH, xs)
NATURAL = apply(Operator.LE, integer(0), length)
EMPTY = equal(length, integer(0))
DEFINITION = c.Everywhere(c.Unfold(length), Cue((xs,), ((length,),), 5))


def by_cases(statement, smaller=t, pattern=None):
    step = c.Solve((c.Hypothesis({xs: smaller}),))
    cases = ((apply(NIL), c.Solve()), (pattern or apply(CONS, h, t), step))
    return c.Lemma(statement, c.Use((c.Unfold(length),), c.Destruct(xs, cases)), c.Structural(xs))


def in_one_step(statement, order, substitution):
    return c.Lemma(statement, c.Solve((c.Unfold(length), c.Hypothesis(substitution))), order)


def with_axioms(statement, *axioms):
    proof = c.Solve((c.Hypothesis({xs: tail}),), (DEFINITION, *axioms))
    return c.Lemma(statement, proof, c.Structural(xs))


@pytest.fixture(scope="module")
def solver():
    solver = Solver()
    yield solver
    solver.close()


@pytest.mark.parametrize(
    "lemma",
    [
        by_cases(NATURAL),
        in_one_step(NATURAL, c.Structural(xs), {xs: tail}),
        in_one_step(NATURAL, c.Recursion(length), {xs: tail}),
        with_axioms(NATURAL),
    ],
)
def test_an_induction_is_accepted(solver, lemma):
    assert Checker(solver).check(Goal(NATURAL), lemma).inductive


def test_a_theorem_names_the_facts_that_it_rests_on(solver):
    used, unused = Fact(NATURAL, "used"), Fact(EMPTY, "unused")
    statement = apply(Operator.LE, integer(0), apply(LENGTH, t))
    inner = c.Lemma(statement, c.Solve((c.Instance(used, {xs: t}),)))
    outer = c.Lemma(statement, c.Solve((c.Instance(inner, {}),)))
    assert Checker(solver).check(Goal(statement, (used, unused)), outer).facts == {used}


LOOP = Function("loop", [n], INT)
LOOP.body = apply(Operator.ADD, integer(1), apply(LOOP, n))
ONE = Function("one", [], INT)
ONE.body, ONE.domain = integer(1), TRUE
one = apply(ONE)
SMALL = apply(Operator.LT, n, integer(0))
NEVER = apply(Operator.LT, n, n)
ONLY_NIL = c.Destruct(xs, ((apply(NIL), c.Solve((c.Unfold(length),))),))
BELOW = {n: apply(Operator.SUB, n, integer(1))}
CORRUPTED = {
    "a false step": by_cases(EMPTY),
    "no order": replace(by_cases(NATURAL), order=None),
    "a hypothesis that is not smaller": by_cases(EMPTY, smaller=xs),
    "a pattern that reuses a variable": by_cases(EMPTY, smaller=xs, pattern=apply(CONS, h, xs)),
    "a pattern that is too narrow": c.Lemma(
        ite(apply(NIL.tester, xs), TRUE, apply(NIL.tester, tail)),
        c.Destruct(xs, ((apply(NIL), c.Solve()), (apply(CONS, h, apply(NIL)), c.Solve()))),
    ),
    "a missing case": c.Lemma(EMPTY, ONLY_NIL),
    "a selector of the wrong constructor": in_one_step(
        apply(Operator.LT, length, length), c.Structural(xs), {xs: tail}
    ),
    "a call that the function does not make": in_one_step(EMPTY, c.Recursion(length), {}),
    "a measure with no floor": in_one_step(NEVER, c.Measure(n), BELOW),
    "a measure that stays": in_one_step(SMALL, c.Measure(n), {}),
    "the equation of a loop": c.Lemma(FALSE, c.Solve((c.Unfold(apply(LOOP, n)),))),
    "a fact from nowhere": c.Lemma(EMPTY, c.Solve((c.Instance(Fact(EMPTY, "made up"), {}),))),
    "a lemma with no proof": c.Lemma(EMPTY, c.Solve((c.Instance(c.Lemma(EMPTY, c.Solve()), {}),))),
    "an instance that replaces a call": c.Lemma(
        FALSE, c.Solve((c.Instance(by_cases(NATURAL), {length: integer(-1)}),))
    ),
    "an order over a variable of its own": replace(
        with_axioms(apply(Operator.LE, length, length)), order=c.Measure(n)
    ),
    "a hypothesis for every value of the list": c.Lemma(
        EMPTY,
        c.Solve(
            (c.Unfold(apply(LENGTH, apply(CONS, h, xs))),),
            (c.Everywhere(c.Hypothesis({xs: tail}), Cue((xs,), ((length,),), 1)),),
        ),
        c.Structural(xs),
    ),
    "an axiom that binds a call": c.Lemma(
        equal(apply(LOOP, n), apply(LOOP, integer(1))),
        c.Solve((), (c.Everywhere(c.Unfold(one), Cue((one,), ((apply(LOOP, one),),), 1)),)),
    ),
    "the equation of a loop, everywhere": c.Lemma(
        equal(apply(LOOP, n), integer(0)),
        c.Solve((), (c.Everywhere(c.Unfold(apply(LOOP, n)), Cue((n,), ((apply(LOOP, n),),), 1)),)),
    ),
    "one side of a split": c.Lemma(EMPTY, c.Cases(EMPTY, c.Solve(), c.Solve())),
}


@pytest.mark.parametrize("lemma", CORRUPTED.values(), ids=CORRUPTED)
def test_a_corrupted_certificate_is_rejected(solver, lemma):
    with pytest.raises(Rejected):
        Checker(solver).check(Goal(lemma.statement), lemma)


def test_a_proof_of_something_else_is_rejected(solver):
    with pytest.raises(Rejected):
        Checker(solver).check(Goal(EMPTY), by_cases(NATURAL))


def test_queries_that_take_turns_see_only_their_own_assertions(solver):
    flag = variable("flag", BOOL)
    wanted = apply(CONS, integer(-3), apply(NIL))
    first, second = Query(solver, equal(xs, wanted)), Query(solver, negation(flag))
    assert first.check() is Answer.SAT
    assert second.check(assuming=[flag]) is Answer.UNSAT
    assert second.core() == [flag]
    assert first.check(assuming=[flag]) is Answer.SAT
    assert first.values([xs, flag]) == [wanted, TRUE]
