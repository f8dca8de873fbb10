import subprocess
import sys
from itertools import islice
from pathlib import Path
from random import Random

import pytest

import bluejay
from tools.crosscheck import campaigns, released
from tools.crosscheck.agreement import Evidence, Kind, Trial
from tools.crosscheck.corpus import Sample, read_corpus
from tools.crosscheck.minimise import minimise
from tools.crosscheck.mutants import mutations

ROOT = Path(__file__).parents[2]
ORIGINALS = Path(__file__).parent / "originals"
FORMS = {
    "general": (
        "-->",
        " & ",
        "(mu ",
        "sig ",
        "singletype",
        ": type",
        "\nand ",
        "abstract",
        "input",
    ),
    "hazards": ("assume", "bottom", "q = _", "val s : (singletype", "M1.t", "(mu e.", "same "),
    "data": ("string", "'a'", " ^ ", " || ", "} & {", " <: ", " with p = ", " when ", " as "),
    "laws": ("ok : bool", "let rec law", "join (", "input", "spin"),
}


def assert_sound_and_mostly_decided(trials, least_share):
    assert [(each.sample, each.faults) for each in trials if each.faults] == []
    assert sum(each.is_decided for each in trials) >= least_share * len(trials)
    evidence = {found for each in trials for found in each.evidence}
    assert evidence >= {Evidence.REPRODUCED, Evidence.UNREFUTED}


@pytest.mark.parametrize("generator", campaigns.GENERATORS)
def test_generated_programs(generator):
    samples = islice(campaigns.generated(0, [generator]), 12 if generator == "laws" else 24)
    trials = [campaigns.compare(sample, None, 0.1) for sample in samples]
    assert_sound_and_mostly_decided(trials, 0.5 if generator == "laws" else 0.65)


def test_mutants():
    mutants = islice(campaigns.mutated(read_corpus(ORIGINALS), seed=0), 24)
    assert_sound_and_mostly_decided([campaigns.compare(each, None, 0.1) for each in mutants], 0.65)


@pytest.mark.parametrize("generator", campaigns.GENERATORS)
def test_a_generator_reaches_its_forms(generator):
    programs = [campaigns.GENERATORS[generator](Random(seed)) for seed in range(300)]
    assert [form for form in FORMS[generator] if not any(form in text for text in programs)] == []


@pytest.mark.parametrize("original", read_corpus(ORIGINALS), ids=lambda sample: sample.name)
def test_the_originals_are_well_typed(original):
    assert bluejay.check(original.text, timeout=60).verdict == "proved"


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


@pytest.mark.parametrize(
    ("real", "claimed", "kinds"),
    [
        ("b", ["b"], []),
        ("true", ["true"], []),
        ("b", ["true"], [Kind.FALSE_PROOF]),
        ("true", ["b"], [Kind.FALSE_ALARM]),
        ("input > 0 || true", ["b"], [Kind.NOT_REPRODUCED]),
        ("input <> 90 * 90", ["true", "input <> 90 * 90"], [Kind.CONTRADICTION]),
    ],
)
def test_a_wrong_verdict_is_noticed(real, claimed, kinds):
    """The verdicts are those of another program, so that they are wrong of this one."""
    program = "let f (b : bool) : unit = assert ({})".format
    trial = Trial(Sample("", program(real)), patience=1)
    for engine, condition in zip(("auto", "concolic"), claimed, strict=False):
        trial.judge(engine, bluejay.check(program(condition), timeout=60))
    assert [fault.kind for fault in trial.faults] == kinds


def test_a_program_is_minimised():
    text = "let a = 5 let f x = if x > a then [1; 2] else (x / 0) + 3"
    assert minimise(text, lambda smaller: "/ 0" in smaller).strip() == "let f x = x / 0"


def test_a_change_of_meaning_since_an_older_checkout_is_noticed(tmp_path):
    package = tmp_path / "src" / "bluejay"
    package.mkdir(parents=True)
    # This checkout is the present one, but that it reads each `+` as `-`.
    (package / "__init__.py").write_text(
        f"__path__ = [{str(ROOT / 'src' / 'bluejay')!r}]\n"
        "from bluejay import api\n"
        "def run(text, inputs=()): return api.run(text.replace('+', '-'), inputs=inputs)\n"
    )
    samples = [Sample("", "let x = 2 + 1"), Sample("", "let when = 2 * 1")]
    changes = [bool(change) for _, _, change in released.differences(samples, tmp_path)]
    assert changes == [True, False]


def test_the_command_fails_on_a_proved_program_that_is_labelled_ill_typed(tmp_path):
    (tmp_path / "one.bjy").write_text("let one : int = 1")
    (tmp_path / "manifest.tsv").write_text("path\ttruth\tgroup\tflags\none.bjy\till\tcore\t\n")
    command = [sys.executable, "-m", "tools.crosscheck", "proofs", tmp_path, "--timeout", "60"]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert ended.returncode == 1
    assert "prove: the program is proved, but some run reaches an error" in ended.stdout
