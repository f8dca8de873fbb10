"""Ill-typed recursive programs, one a line, each made to slip past a careless rule of induction."""

from pathlib import Path

import pytest

from bluejay.checker.options import Options
from bluejay.checker.session import check_source

PROGRAMS = Path(__file__).with_name("hard_to_prove.txt").read_text().splitlines()


@pytest.mark.parametrize("line", range(1, len(PROGRAMS) + 1))
def test_what_the_search_refutes_is_not_proved(line):
    program = PROGRAMS[line - 1]
    options = Options(wrap=not program.endswith("(* no wrap *)"))
    search = check_source(program, "", options._replace(engine="concolic", timeout=0.1))
    if search.verdict != "refuted":  # A busy machine may need longer.
        search = check_source(program, "", options._replace(engine="concolic", timeout=3))
    assert search.verdict == "refuted", program
    proof = check_source(program, "", options._replace(engine="prove", timeout=0.3))
    assert proof.verdict != "proved", program
