"""Streams of programs, and what is asked of each. A seed fixes the programs."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from random import Random

from bluejay.checker.options import ENGINES
from tools.crosscheck.agreement import Fault, Kind, Trial, check
from tools.crosscheck.corpus import Sample
from tools.crosscheck.generators.data import generate_data
from tools.crosscheck.generators.hazards import generate_hazardous
from tools.crosscheck.generators.laws import generate_laws
from tools.crosscheck.generators.programs import generate_program
from tools.crosscheck.mutants import mutations, parses

GENERATORS = {
    "general": generate_program,
    "hazards": generate_hazardous,
    "data": generate_data,
    "laws": generate_laws,
}
_SHARES = {"general": 3, "hazards": 4, "data": 3, "laws": 1}
"""Of the programs. A law costs several times what the others do."""
_TURNS = {"auto": 8, "concolic": 4, "prove": 4}
"""How often each engine is the one to go first. Any other has one turn."""


def generated(seed: int, generators: Sequence[str] = tuple(GENERATORS)) -> Iterator[Sample]:
    """Program `n` is the same whatever the seed, which only says where to begin."""
    for number in count(seed):
        (name,) = Random(-number).choices(generators, [_SHARES[each] for each in generators])
        random = Random(f"{name} {number}")
        text = GENERATORS[name](random)
        yield Sample(f"{name} {number}", text, wrap=random.randrange(8) > 0)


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
        if (original.name, mutation) not in seen and parses(text):
            misses = 0
            name = f"{original.name}:{mutation.describe(original.text)}"
            yield original._replace(name=name, text=text)
        seen.add((original.name, mutation))


def compare(sample: Sample, engines: Sequence[str] | None, timeout: float) -> Trial:
    """With no `engines`, one is picked, and the default one follows if that cannot decide."""
    trial = Trial(sample)
    if engines is not None:
        return trial.run(engines, timeout)
    turns = [_TURNS.get(engine, 1) for engine in ENGINES]
    trial.run(Random(sample.name).choices(ENGINES, turns), timeout)
    return trial if trial.is_decided or "auto" in trial.results else trial.run(["auto"], timeout)


def refuted(mutants: Iterable[Sample], timeout: float) -> Iterator[Sample]:
    """Those that the concolic search refutes, each with the declarations that fail."""
    for mutant in mutants:
        result = check(mutant, "concolic", timeout)
        # No prover would be fooled by a name that is not bound.
        if all(found.code != "unbound-name" for found in result.diagnostics):
            failing = [each for each in result.declarations if each.verdict == "refuted"]
            if names := [each.name for each in failing if each.member_of is None]:
                yield mutant._replace(well_typed=False, failing=tuple(names))


def put_to_the_prover(sample: Sample, timeout: float) -> Trial:
    """For an ill-typed program. It is enough to try the declarations that are known to fail."""
    trial = Trial(sample)
    result = trial.attempt("prove", timeout, only=sample.failing)
    if result is not None:
        # A name may be declared twice, and then only one of the two need fail.
        verdicts = defaultdict(set)
        for each in result.declarations:
            verdicts[each.name].add(each.verdict)
        proved = [f"`{name}`" for name in sample.failing if verdicts[name] == {"proved"}]
        subjects = proved or ["the program"] * (result.verdict == "proved")
        trial.faults += [Fault(Kind.FALSE_PROOF, "prove", subject) for subject in subjects]
    return trial


def to_line(sample: Sample) -> str:
    return json.dumps(sample._asdict())


def from_line(line: str) -> Sample:
    return Sample(**json.loads(line))


class Tally:
    def __init__(self) -> None:
        self.tried = self.decided = self.faulty = 0
        self.verdicts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self.evidence: Counter[str] = Counter()

    def add(self, trial: Trial) -> None:
        self.tried += 1
        self.decided += trial.is_decided
        self.faulty += bool(trial.faults)
        self.evidence.update(each.value for each in trial.evidence)
        for engine, result in trial.results.items():
            self.verdicts[engine][result.verdict] += 1

    def __str__(self) -> str:
        def listed(counts: Counter[str]) -> str:
            return ", ".join(f"{counts[each]:,} {each}" for each in sorted(counts))

        lines = [f"{engine:9} {listed(counts)}" for engine, counts in sorted(self.verdicts.items())]
        if self.evidence:
            lines.append(f"reference {listed(self.evidence)}")
        share = self.decided / max(1, self.tried)
        summary = f"{self.tried:,} programs, {share:.1%} decided, {self.faulty} with a fault"
        return "\n".join([*lines, summary])
