import subprocess
import sys
from itertools import islice
from pathlib import Path
from random import Random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import bluejay
from tools.crosscheck import campaigns
from tools.crosscheck.agreement import Comparison
from tools.crosscheck.corpus import Sample, read_corpus
from tools.crosscheck.mutants import mutations
from tools.crosscheck.programs import generate_program

ORIGINALS = Path(__file__).parent / "originals"


@settings(max_examples=30, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.randoms(use_true_random=False).map(generate_program), st.booleans())
def test_generated_programs(program, wrap):
    sample = Sample("generated", program, wrap=wrap)
    assert campaigns.compare(sample, campaigns.ENGINES, 0.05).faults == []


def test_the_generator_reaches_the_language_and_both_verdicts():
    programs = [generate_program(Random(seed)) for seed in range(400)]
    forms = ("-->", " & ", "(mu ", "(chain ", "sig ", "singletype", ": type", "let rec f", "\nand ")
    for form in (*forms, "let rec g", "{ v :", "abstract", "input", "assert", "top", "bottom"):
        assert any(form in program for program in programs), form
    for verdict in ("proved", "refuted"):
        assert any(bluejay.check(text, timeout=0.2).verdict == verdict for text in programs[:50])


def test_mutants():
    mutants = islice(campaigns.mutated(read_corpus(ORIGINALS), seed=0), 30)
    cases = [campaigns.compare(mutant, campaigns.ENGINES, 0.05) for mutant in mutants]
    assert [(case.sample.name, case.faults) for case in cases if case.faults] == []
    assert sum(bool(case.comparison.saying("refuted")) for case in cases) >= 8


def test_no_refuted_mutant_is_proved():
    mutants = campaigns.mutated(read_corpus(ORIGINALS), seed=1)
    cases = list(islice(campaigns.refuted_against_proofs(mutants, 0.1), 40))
    assert len(cases) == 40
    assert [(case.sample.name, case.faults) for case in cases if case.faults] == []


@pytest.mark.parametrize("original", read_corpus(ORIGINALS), ids=lambda sample: sample.name)
def test_the_originals_are_well_typed(original):
    assert bluejay.check(original.text, timeout=0.2).verdict in ("proved", "inconclusive")


def test_each_kind_of_token_is_mutated():
    text = "let f x y = if x < 2 then `A { p = x; q = y } else `B y.q"
    changed = {(each.kind, each.apply(text)) for site in mutations(text) for each in site}
    assert changed >= {
        ("operator", text.replace("<", "<=")),
        ("constant", text.replace("2", "3")),
        ("variable", text.replace("p = x", "p = y")),
        ("field", text.replace("y.q", "y.p")),
        ("constructor", text.replace("`A", "`B")),
    }
    assert text not in {mutant for _, mutant in changed}


def test_a_contradiction_is_noticed():
    right = bluejay.check("let a : int = 1 let b : int = true")
    swapped = bluejay.check("let a : int = true let b : int = 1")
    proved = bluejay.check("let a : int = 1 let b : int = 1")
    assert Comparison({"auto": right, "random": right}).faults() == []
    assert Comparison({"auto": proved, "paper": right}).faults() == [
        "the program is proved by auto and refuted by paper"
    ]
    assert len(Comparison({"auto": right, "random": swapped}).faults()) == 2


def test_the_command_fails_on_a_proved_program_that_is_labelled_ill_typed(tmp_path):
    (tmp_path / "one.bjy").write_text("let one : int = 1")
    (tmp_path / "manifest.tsv").write_text("path\ttruth\tgroup\tflags\none.bjy\till\tcore\t\n")
    command = [sys.executable, "-m", "tools.crosscheck", "proofs", tmp_path, "--timeout", "5"]
    ended = subprocess.run(
        command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False
    )
    assert ended.returncode == 1
    assert "it is ill-typed, and proved by proof" in ended.stdout
