"""Tries the runs of one declaration: all if they are few, or else the plainest and a sample."""

import threading
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from enum import Enum
from random import Random
from typing import Any

from bluejay.syntax import tree
from bluejay.syntax.limits import recursion_room
from tools.crosscheck.reference.choosers import Follower, Sampler, choices_in
from tools.crosscheck.reference.evaluation import execute
from tools.crosscheck.reference.run import (
    CHARACTERS,
    INTEGERS,
    Checked,
    Chooser,
    Discard,
    Error,
    OutOfFuel,
    Run,
    Unspecified,
)

_FRAMES_PER_STEP = 6
_STEPS_PER_STATEMENT = 20
"""Each run evaluates the statements above, which are not to starve the declaration."""
_MOST_FUEL = 100_000
_FUEL_FOR_A_USUAL_STACK = 20_000
"""A run of more steps could nest deeper than the C stack allows, so it gets a larger one."""
_LARGE_STACK = 256 << 20
_SHARE_OF_LONG_SAMPLES = 0.05
"""A sampled run that loops spends all its fuel, so most get little."""
_LEAST_FUEL = 150
_GROWTH = 3
"""A run that is cut short waits for more fuel, so that a loop does not starve the other runs."""


class Finding(Enum):
    ERROR = "some run of the declaration reaches an error"
    EARLIER_ERROR = "some run reaches an error before it comes to the declaration"
    NO_ERROR = "every run was tried, and none reaches an error"
    BOUNDED = "none of the runs that were tried reaches an error"
    UNSPECIFIED = "no error was found, and the language leaves the end of some run open"


def declarations(program: tree.Program) -> list[tuple[tree.Let, tree.Binding]]:
    statements = list(program.statements)
    if (result := program.result) is not None:
        binding = tree.Binding(result.span, "(result)", result.span, None, result)
        statements.append(tree.Let(result.span, False, [binding]))
    return [(statement, binding) for statement in statements for binding in statement.bindings]


class Search:
    """The runs of one declaration, after those of the statements above it, which go unchecked."""

    def __init__(self, program: tree.Program, position: int, wraps: bool = True) -> None:
        everything = declarations(program)
        self._statement, self._binding = everything[position]
        above = dict.fromkeys(statement for statement, _ in everything[:position])
        self._above = [statement for statement in above if statement is not self._statement]
        self._program = program
        self._least_fuel = _LEAST_FUEL + _STEPS_PER_STATEMENT * len(self._above)
        self._wraps = wraps
        self._findings: set[Finding] = set()
        self._is_exhausted = False
        self.is_reached = False
        """Whether some run got past the statements above."""
        self.error: str | None = None

    @property
    def finding(self) -> Finding:
        for finding in (Finding.ERROR, Finding.EARLIER_ERROR, Finding.UNSPECIFIED):
            if finding in self._findings:
                return finding
        return Finding.NO_ERROR if self._is_exhausted and not self._findings else Finding.BOUNDED

    @property
    def has_failed(self) -> bool:
        return self.finding in (Finding.ERROR, Finding.EARLIER_ERROR)

    def enumerate(self, steps: int) -> Finding:
        """Tries first the runs that depart least often from the first option."""
        waiting: deque[tuple[list[Any], int]] = deque([([], self._least_fuel)])
        while waiting and steps > 0 and self.error is None:
            prefix, fuel = waiting.popleft()
            run = self._attempt(Follower(prefix), min(fuel, _MOST_FUEL))
            steps -= min(fuel, _MOST_FUEL) - run.fuel + 1
            made = [choice for choice, _ in run.trail]
            for index, (_, options) in enumerate(run.trail[len(prefix) :], len(prefix)):
                waiting += [([*made[:index], other], fuel) for other in options[1:]]
            if run.fuel < 0:
                waiting.append((made, _GROWTH * fuel))
        self._is_exhausted = not waiting
        return self.finding

    def sample(self, steps: int, hint: str, seed: int = 0) -> Finding:
        """Tries runs at random. They favour the values that are written in `hint`, in order."""
        if self.finding is Finding.NO_ERROR:
            return self.finding
        random, script = Random(seed), list(choices_in(hint))
        while steps > 0 and self.error is None:
            is_long = random.random() < _SHARE_OF_LONG_SAMPLES
            most = _MOST_FUEL if is_long else self._least_fuel << random.randint(1, 4)
            fuel = min(max(self._least_fuel, steps >> random.randint(1, 6)), most)
            steps -= fuel - self._attempt(Sampler(random, script), fuel).fuel + 1
        return self.finding

    def _attempt(self, chooser: Chooser, fuel: int) -> Run:
        if fuel <= _FUEL_FOR_A_USUAL_STACK:
            return self._run(chooser, fuel)
        usual = threading.stack_size(_LARGE_STACK)
        try:
            with ThreadPoolExecutor(1) as thread:
                return thread.submit(self._run, chooser, fuel).result()
        finally:
            threading.stack_size(usual)

    def _run(self, chooser: Chooser, fuel: int) -> Run:
        run = Run(self._program, chooser, fuel, self._wraps)
        environment, has_arrived = {}, False
        try:
            with recursion_room(_FRAMES_PER_STEP * fuel + 1000):
                with run.setting(checks=False):
                    for statement in self._above:
                        environment = execute(run, statement, environment)
                has_arrived = self.is_reached = True
                execute(run, self._statement, environment, self._binding)
        except Error as error:
            self._findings.add(Finding.ERROR if has_arrived else Finding.EARLIER_ERROR)
            self.error = str(error) if has_arrived else None
        except (Discard, Checked):
            pass
        except OutOfFuel:
            run.fuel = -1  # A value that grows too large ends a run too, with fuel to spare.
        except Unspecified:
            self._findings.add(Finding.UNSPECIFIED)
        if run.is_approximate:
            self._findings.add(Finding.UNSPECIFIED)
        if any(options is INTEGERS or options is CHARACTERS for _, options in run.trail):
            self._findings.add(Finding.BOUNDED)
        return run
