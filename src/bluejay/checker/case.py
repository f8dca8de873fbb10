"""What all the declarations of one file share while it is checked."""

from __future__ import annotations

from bisect import bisect_right
from functools import cached_property
from typing import TYPE_CHECKING

from bluejay.analysis.outline import Outline
from bluejay.checker.outcome import Counterexample, Outcome, Reason
from bluejay.results import Declaration, Diagnostic, Verdict
from bluejay.runtime.hooks import Hooks
from bluejay.runtime.machine import Machine
from bluejay.runtime.toplevel import TopLevel
from bluejay.smt.algebra import Algebra
from bluejay.smt.solver import Solver
from bluejay.syntax.tree import Struct

if TYPE_CHECKING:
    from bluejay.checker.members import Members
    from bluejay.checker.options import Options
    from bluejay.checker.schedule.budget import Budget
    from bluejay.proof.induction.prover import Prover
    from bluejay.proof.verifier.verifier import Verifier
    from bluejay.search.coverage import Covered
    from bluejay.search.direct.claims import Bench
    from bluejay.syntax.source import Source
    from bluejay.syntax.tree import Node, Program

_MOST_CONSTANTS = 200


class Case:
    def __init__(self, source: Source, program: Program, options: Options, budget: Budget) -> None:
        self.source = source
        self.program = program
        self.options = options
        self.budget = budget
        self.outline = Outline(program)
        self.constants = list(self.outline.scopes.constants)[:_MOST_CONSTANTS]
        self.algebra = Algebra()
        self.solver = Solver(budget.between_runs, self.constants)
        self.top = self.top_level(Hooks())
        self._members: dict[int, Members] = {}

    def close(self) -> None:
        """Ends the solvers' processes. A later query starts another."""
        self.solver.close()
        if self.has_verifier:
            self.verifier.close()

    def top_level(self, hooks: Hooks) -> TopLevel:
        """The program on a machine of its own."""
        return TopLevel(self.outline, Machine(self.budget.during_run, hooks, self.options.wrap))

    @cached_property
    def traced(self) -> TopLevel:
        from bluejay.checker.explain.recording import recording

        return recording(self.outline, self.budget.during_run, self.options.wrap)

    @cached_property
    def blamed(self) -> TopLevel:
        from bluejay.runtime.tracing import Blaming

        return self.top_level(Blaming())

    @cached_property
    def covered(self) -> Covered:
        from bluejay.search.coverage import Covered
        from bluejay.search.guided.harvest import Harvest

        return Covered(self.outline, self.budget.during_run, Harvest(), self.options.wrap)

    @cached_property
    def bench(self) -> Bench:
        from bluejay.search.direct.claims import Bench

        return Bench(self.outline, self.budget.during_run)

    @cached_property
    def prover(self) -> Prover:
        from bluejay.proof.induction.prover import Prover

        return Prover(self.outline, self.solver, self.budget.during_run, self.options.wrap)

    @cached_property
    def verifier(self) -> Verifier:
        from bluejay.proof.verifier.verifier import Verifier

        return Verifier(self.outline, self.budget.between_runs, self.source.in_library)

    @property
    def has_verifier(self) -> bool:
        return "verifier" in vars(self)

    @cached_property
    def claims(self) -> int:
        """How many the user has written."""
        bindings = [each.binding for each in self.outline.declarations]
        own = [each for each in bindings if not self.source.in_library(each.span[0])]
        return sum(each.annotation is not None for each in own)

    @cached_property
    def depths(self) -> list[int]:
        """For each statement, the longest chain of statements that it uses."""
        depths: list[int] = []
        for uses in self.outline.uses:
            depths.append(1 + max((depths[used.statement] for used in uses.values()), default=0))
        return depths

    def position_of(self, node: Node) -> int:
        """The declaration that a node is part of."""
        return max(0, bisect_right(self._starts, node.span[0]) - 1)

    @cached_property
    def _starts(self) -> list[int]:
        return [declaration.binding.span[0] for declaration in self.outline.declarations]

    def outcome(
        self,
        position: int,
        verdict: Verdict,
        diagnostics: tuple[Diagnostic, ...] = (),
        *,
        reason: Reason | None = None,
        proof: str | None = None,
        counterexample: Counterexample | None = None,
        culprit: int | None = None,
    ) -> Outcome:
        binding = self.outline.declarations[position].binding
        line, column = self.source.position(binding.name_span[0])
        declaration = Declaration(
            name=binding.name,
            line=line,
            column=column,
            verdict=verdict,
            proof=proof,
            annotated=binding.annotation is not None,
            path=self.source.path_at(binding.name_span[0]),
            reason=reason.words() if reason else None,
            causes=reason.causes() if reason else (),
            assumes=reason.assumes if reason else (),
        )
        outcome = Outcome(position, declaration, diagnostics, counterexample, culprit, reason)
        members = self.members(position)
        return members.added_to(outcome) if members else outcome

    def members(self, position: int) -> Members | None:
        """None unless the declaration is written as a module."""
        if not isinstance(self.outline.declarations[position].binding.value, Struct):
            return None
        if position not in self._members:
            from bluejay.checker.members import Members

            self._members[position] = Members(self, position)
        return self._members[position]
