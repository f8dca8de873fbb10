"""Tries the runs of one declaration: all if they are few, or else the plainest and a sample."""

from collections import deque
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
_MOST_FUEL = 20_000
"""A run of more steps could nest deeper than the C stack allows."""
_RUNS_OF_FULL_LENGTH = 4
"""A run may take this part of the steps. More lets long runs end; less lets more runs begin."""


class Finding(Enum):
    ERROR = "some run of the declaration reaches an error"
    EARLIER_ERROR = "some run reaches an error before it comes to the declaration"
    NO_ERROR = "every run was tried, and none reaches an error"
    BOUNDED = "none of the runs that were tried reaches an error"
    UNSPECIFIED = "no error was found, and the language leaves the end of some run open"


def _fuel(steps: int) -> int:
    return min(steps // _RUNS_OF_FULL_LENGTH, _MOST_FUEL)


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
        self._wraps = wraps
        self._findings: set[Finding] = set()
        self._is_exhausted = False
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
        waiting: deque[list[Any]] = deque([[]])
        fuel = _fuel(steps)
        while waiting and steps > 0 and self.error is None:
            prefix = waiting.popleft()
            run = self._attempt(Follower(prefix), fuel)
            steps -= fuel - run.fuel + 1
            made = [choice for choice, _ in run.trail]
            for index, (_, options) in enumerate(run.trail[len(prefix) :], len(prefix)):
                waiting += [[*made[:index], other] for other in options[1:]]
        self._is_exhausted = not waiting
        return self.finding

    def sample(self, steps: int, hint: str, seed: int = 0) -> Finding:
        """Tries runs at random. They favour the values that are written in `hint`, in order."""
        random, script = Random(seed), list(choices_in(hint))
        fuel = _fuel(steps)
        while steps > 0 and self.error is None and self.finding is not Finding.NO_ERROR:
            # Most runs are short, so most get little fuel, and a loop wastes little.
            allowed = fuel >> random.randrange(4)
            steps -= allowed - self._attempt(Sampler(random, script), allowed).fuel + 1
        return self.finding

    def _attempt(self, chooser: Chooser, fuel: int) -> Run:
        run = Run(self._program, chooser, fuel, self._wraps)
        environment, has_arrived = {}, False
        try:
            with recursion_room(_FRAMES_PER_STEP * fuel + 1000):
                with run.setting(checks=False):
                    for statement in self._above:
                        environment = execute(run, statement, environment)
                has_arrived = True
                execute(run, self._statement, environment, self._binding)
        except Error as error:
            self._findings.add(Finding.ERROR if has_arrived else Finding.EARLIER_ERROR)
            self.error = str(error) if has_arrived else None
        except (Discard, Checked):
            pass
        except OutOfFuel:
            self._findings.add(Finding.BOUNDED)
        except Unspecified:
            self._findings.add(Finding.UNSPECIFIED)
        if run.is_approximate:
            self._findings.add(Finding.UNSPECIFIED)
        if any(options is INTEGERS or options is CHARACTERS for _, options in run.trail):
            self._findings.add(Finding.BOUNDED)
        return run
