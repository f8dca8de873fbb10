"""Streams of cases, each with what the engines said of it. A seed fixes the cases."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from random import Random
from typing import NamedTuple

from bluejay.checker.options import Options
from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse
from bluejay.syntax.source import InvalidSource
from tools.crosscheck.agreement import Comparison
from tools.crosscheck.corpus import Sample
from tools.crosscheck.mutants import mutations
from tools.crosscheck.programs import generate_program

ENGINES = ("auto", "concolic", "random", "prove", "paper")
"""`proof` is the default engine with its bug search switched off."""


class Case(NamedTuple):
    sample: Sample
    comparison: Comparison
    faults: list[str]


def generated(seed: int) -> Iterator[Sample]:
    for number in count(seed):
        random = Random(number)
        text = generate_program(random)
        yield Sample(f"generated program {number}", text, wrap=random.randrange(8) > 0)


def mutated(originals: Sequence[Sample], seed: int) -> Iterator[Sample]:
    """Mutants that parse, each once. It ends when new ones are hard to come by."""
    random = Random(seed)
    sites_of = cache(mutations)
    seen = set()
    misses = 0
    while originals and misses < 1000:
        misses += 1
        original = random.choice(originals)
        if not (sites := sites_of(original.text)):
            continue
        mutation = random.choice(random.choice(sites))
        text = mutation.apply(original.text)
        if (original.name, mutation) not in seen and _parses(text):
            misses = 0
            name = f"{original.name}:{mutation.describe(original.text)}"
            yield original._replace(name=name, text=text)
        seen.add((original.name, mutation))


def compare(sample: Sample, engines: Sequence[str], timeout: float) -> Case:
    comparison = Comparison().run(sample.text, engines, Options(timeout, wrap=sample.wrap))
    faults = comparison.faults()
    if comparison.saying("invalid"):
        faults.append("it does not parse")
    if not sample.well_typed and (provers := comparison.saying("proved")):
        faults.append(f"it is ill-typed, and proved by {', '.join(provers)}")
    return Case(sample, comparison, faults)


def refuted_against_proofs(mutants: Iterator[Sample], timeout: float) -> Iterator[Case]:
    """Each mutant that the bug search refutes, put to the prover alone."""
    for mutant in mutants:
        options = Options(timeout, wrap=mutant.wrap)
        comparison = Comparison().run(mutant.text, ["concolic"], options)
        if comparison.saying("refuted") or comparison.crashes:
            yield Case(mutant, comparison, comparison.run(mutant.text, ["prove"], options).faults())


def _parses(text: str) -> bool:
    try:
        parse(decode(text))
    except InvalidSource:
        return False
    return True
