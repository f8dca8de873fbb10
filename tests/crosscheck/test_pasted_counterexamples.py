from random import Random

import bluejay
from tools.crosscheck.generators.programs import generate_program


def with_its_counterexample(program):
    """The program up to its first error, then the call; None if the call does not say it all."""
    result = bluejay.check(program, timeout=0.05)
    error = next((found for found in result.diagnostics if found.severity == "error"), None)
    # A run generates nothing, so it cannot compare types, or see that a call draws.
    beyond_a_run = "singletype" in program or (error and error.code == "nondeterminism")
    if error is None or error.call is None or error.events or beyond_a_run:
        return None
    if "<any value>" in error.call:  # No expression gives a member of `top`.
        return None
    lines = program.splitlines()
    end = next(found.line for found in result.declarations if found.name == error.declaration)
    end += end < len(lines) and lines[end].startswith("and ")
    return "\n".join([*lines[:end], f"let pasted = {error.call}"])


def test_a_pasted_counterexample_fails():
    programs = (with_its_counterexample(generate_program(Random(seed))) for seed in range(80))
    pasted = [program for program in programs if program is not None]
    assert len(pasted) >= 8
    assert [program for program in pasted if bluejay.run(program).status != "failed"] == []
