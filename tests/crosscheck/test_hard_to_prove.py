"""Ill-typed recursive programs, one a line, each made to slip past a careless rule of induction."""

from pathlib import Path

import pytest

import bluejay

PROGRAMS = Path(__file__).with_name("hard_to_prove.txt").read_text().splitlines()


def refuted_names(program, wrap):
    # A search goes on with the other declarations, so it gets more time only if it needs it.
    for seconds in (0.05, 0.5, 5, 50):
        result = bluejay.check(program, engine="concolic", wrap=wrap, timeout=seconds)
        if result.verdict != "inconclusive":
            break
    return [each.name for each in result.declarations if each.verdict == "refuted"]


@pytest.mark.parametrize("line", range(1, len(PROGRAMS) + 1))
def test_the_provers_give_up_on_what_the_search_refutes(line):
    program = PROGRAMS[line - 1]
    wrap = not program.endswith("(* no wrap *)")
    failing = refuted_names(program, wrap)
    assert failing, program
    proof = bluejay.check(program, engine="prove", wrap=wrap, only=failing, timeout=120)
    assert {each.verdict for each in proof.declarations} == {"inconclusive"}, program
    assert not any("out of time" in each.reason for each in proof.declarations), program
