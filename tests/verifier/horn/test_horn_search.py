"""The Horn-clause search on its own: what it proves, what it cannot, and what it declines."""

from contextlib import closing

import pytest
from horn_programs import COUNT, ERRORS, INVARIANTS, LAST, right, wrong

import bluejay
from bluejay.analysis.outline import Outline
from bluejay.proof.verifier.horn import search
from bluejay.proof.verifier.horn.clauses import predicates, solves
from bluejay.proof.verifier.horn.encoding.encoder import Encoder
from bluejay.proof.verifier.horn.encoding.paths import Obstacle
from bluejay.proof.verifier.horn.solving.session import Session
from bluejay.proof.verifier.horn.solving.strategy import candidates
from bluejay.proof.verifier.logic.solver import Solver
from bluejay.proof.verifier.logic.terms import (
    FALSE,
    TRUE,
    Operator,
    apply,
    conjunction,
    equal,
    integer,
    variable,
)
from bluejay.syntax.parser import parse
from bluejay.syntax.source import Source

PROGRAMS = {**ERRORS, **INVARIANTS}


def run(text, wraps=True):
    """Searches the last declaration to the end, and gives whether it is proved, with the search."""
    outline = Outline(parse(Source(text)))
    with closing(search.HornSearch(outline, outline.declarations[-1], wraps, lambda: None)) as horn:
        is_proved = False
        while not horn.finished:
            is_proved = horn.step()
    return is_proved, horn


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_is_proved_and_its_ill_typed_twin_is_not(name):
    assert run(right(PROGRAMS[name]))[0]
    twin = wrong(PROGRAMS[name])
    assert bluejay.check(twin, timeout=60).verdict == "refuted"
    is_proved, horn = run(twin)
    assert not is_proved
    assert horn.declined is None


def test_without_wrappers_no_field_is_hidden():
    assert run(wrong(ERRORS["hidden field"]), wraps=False)[0]


def test_a_callee_is_known_by_its_body_and_not_by_its_type():
    liar = "let rec one (n : int) : { r : int | r > 0 } = if n <= 0 then 0 else one (n - 1)\n"
    assert not run(liar + "let f (n : int) : int = 1 / one n")[0]
    assert run(liar + "let f (n : int) : unit = assert (one n == 0)")[0]


def test_a_function_may_depend_on_the_first_call_of_the_recursion_that_made_it():
    assert run(
        "let rec mark i n a = if i >= n then a else mark (i + 1) n (fun j -> j == i || a j)\n"
        "let f (dep i : int) (dep j : int | j >= i) (n : int | n > j) : unit =\n"
        "  assert (mark i n (fun _ -> false) j)"
    )[0]


@pytest.mark.parametrize(
    ("text", "obstacle"),
    [
        ("let f (g : (a : type) -> a -> a) : int = g int 1", Obstacle.POLYMORPHIC_ARGUMENT),
        ("let f (l : list type) : int = 0", Obstacle.REPEATED_ABSTRACT_TYPE),
        ("let x : mu t. t = 1\nlet f : int = x + true", Obstacle.CIRCULAR_TYPE),
        ("let f (x : int) : char || int = x", Obstacle.OVERLAPPING_UNION),
        ("let f (g : (int -> int) & (bool -> int)) : int = 0", Obstacle.UNKNOWN_CONSTRUCT),
        (
            "let f : int = let rec nest r = if input > 0 then 0 else nest { a = r } in nest 1",
            Obstacle.UNBOUNDED_SHAPE,
        ),
        ("let f : int = let a = 3 in " + "let a = a * a in " * 40 + "a", Obstacle.TOO_LARGE),
    ],
)
def test_what_is_not_modelled_is_declined_with_a_reason(text, obstacle):
    is_proved, horn = run(text)
    assert not is_proved
    assert horn.declined.obstacle is obstacle


@pytest.fixture(scope="module")
def solved():
    outline = Outline(parse(Source(COUNT + "let f (n : int) : unit = assert (count n >= 0)")))
    encoder = Encoder(outline, outline.declarations[-1], True, lambda: None, with_ghosts=False)
    while (clauses := encoder.run_pass()) is None:
        pass
    with closing(Session(lambda: None)) as session:
        return clauses, next(found for found in candidates(session, clauses) if found)


def test_a_corrupted_solution_is_rejected(solved):
    clauses, solution = solved
    calls, results = predicates(clauses)
    argument, result = results.parameters
    stray = variable("stray", result.sort)
    corruptions = [
        {**solution, results: TRUE},
        {**solution, results: FALSE},
        {**solution, calls: FALSE},
        {**solution, results: conjunction([solution[results], equal(argument, result)])},
        {**solution, calls: conjunction([solution[calls], _square(stray)])},
        {**solution, results: apply(results, argument, result)},
        {calls: solution[calls]},
    ]
    with closing(Solver()) as solver:
        assert solves(solution, clauses, solver)
        assert not any(solves(corrupted, clauses, solver) for corrupted in corruptions)


def _square(term):
    """True for every value, so only the rule against stray variables can reject it."""
    return apply(Operator.LE, integer(0), apply(Operator.MUL, term, term))


def test_a_lying_search_proves_nothing(monkeypatch):
    def lies(session, clauses):
        return (dict.fromkeys(predicates(clauses), value) for value in (TRUE, FALSE))

    monkeypatch.setattr(search, "candidates", lies)
    assert not run(LAST + "let f (n : int) : unit = assert (last n n > 0)")[0]
