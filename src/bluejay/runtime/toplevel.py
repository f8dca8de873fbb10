"""Runs one declaration, with the statements that it needs. Those that ask nothing run once."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.runtime.bindings import Declared, uphold
from bluejay.runtime.compile.compiler import Compiler
from bluejay.runtime.compile.templates import Template
from bluejay.runtime.folding import folded
from bluejay.runtime.machine import Context
from bluejay.runtime.signals import Abandoned, Discarded, Failure
from bluejay.runtime.values import Closure, Value

if TYPE_CHECKING:
    from bluejay.analysis.outline import Declaration, Outline
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.sites import Site


class NeedsFailed(Abandoned):
    """A statement that the declaration needs fails, which is that statement's own error."""

    def __init__(self, statement: int, failure: Failure, always: bool) -> None:
        super().__init__("dependency", "it needs a statement that fails")
        self.statement = statement
        self.failure = failure
        self.always = always


class TopLevel:
    def __init__(self, outline: Outline, machine: Machine, compiler: Compiler | None = None):
        self.outline = outline
        self.machine = machine
        machine.analysis = outline.effects
        self.compiler = compiler or Compiler(machine, outline.scopes)
        # The core's intrinsics keep state, which a trial round of a loop would change.
        self.compiler.accelerates = machine.hooks.fuses and not outline.is_core
        self.current = -1
        """The statement that is running."""
        self.lengths: dict[int, int] = {}
        """The steps that each kept statement took, which later runs are spared."""
        self._kept: dict[int, list[Declared]] = {}
        self._checked_nothing: set[int] = set()
        """The kept statements whose evaluation offered no side check."""
        self._failed: dict[int, NeedsFailed] = {}
        self._this_run: dict[int, list[Declared]] = {}
        self._templates: dict[int, Template] = {}
        self._root: Site = machine.context.scope
        self._gates = [i for i in range(len(outline.statements)) if not outline.surely_passes(i)]

    def run(self, declaration: Declaration) -> None:
        """Evaluates and checks a declaration, on a machine that has just begun a run."""
        uphold(self.machine, self.reach(declaration), last=True)

    def reach(self, declaration: Declaration) -> Declared:
        machine, index = self.machine, declaration.statement
        self._root, self._this_run = machine.context.scope, {}
        if index in self._checked_nothing:
            group = self._kept[index]
        else:
            self._provide([used.statement for used in self.outline.uses[index].values()])
            # Where promises are checked, a statement is kept only once `provided` has passed it.
            group = self._evaluate(index, keeps=not machine.hooks.checks_results)
        self.current = index
        machine.context = Context(self._root.child("check"))
        return group[declaration.member]

    def kept(self, index: int) -> list[Declared]:
        """A statement's names, if it has been evaluated and draws nothing."""
        return self._kept.get(index, [])

    def pass_earlier(self, declaration: Declaration) -> None:
        """Runs the other statements before a declaration, since they may discard or not end."""
        passed = set()
        for index in self._gates:
            if index >= declaration.statement:
                break
            try:
                self._provide([index])
            except NeedsFailed:
                pass
            if index in self._kept or index in self._failed:
                passed.add(index)
        if passed:
            self._gates = [index for index in self._gates if index not in passed]
        self.current = declaration.statement

    def run_all(self) -> Declared | None:
        """Runs the whole program in order, and gives its last name."""
        group: list[Declared] = []
        for index in range(len(self.outline.statements)):
            group = self._this_run[index] = self._evaluate(index)
            for declared in group:
                uphold(self.machine, declared)
        return group[-1] if group else None

    def _provide(self, wanted: list[int]) -> None:
        missing: set[int] = set()
        while wanted:
            index = wanted.pop()
            if index in self._failed:
                raise self._failed[index].with_traceback(None)
            if not (index in missing or index in self._kept or index in self._this_run):
                missing.add(index)
                wanted += [used.statement for used in self.outline.uses[index].values()]
        machine = self.machine
        machine.skipping = True
        try:
            for index in sorted(missing):
                self._provide_one(index)
        finally:
            machine.skipping = False

    def _provide_one(self, index: int) -> None:
        questions = self.machine.questions
        try:
            group = self._evaluate(index)
            self.machine.hooks.provided(self.machine, group)
        except Failure as failure:
            self._kept.pop(index, None)
            needed = NeedsFailed(index, failure, self._is_fixed(index, questions))
            if needed.always:
                self._failed[index] = needed
            raise needed from None
        self._this_run[index] = group

    def _evaluate(self, index: int, keeps: bool = True) -> list[Declared]:
        machine = self.machine
        known = {
            name: (self._kept.get(statement) or self._this_run[statement])[member].wrapped
            for name, (statement, member, _) in self.outline.uses[index].items()
        }
        self.current = index
        machine.context = Context(self._root.child(index))
        questions, side_checks = machine.questions, machine.side_checks
        left = machine.fuel_left() - machine.skipped
        try:
            group = self._declared(index, known)
        except Discarded as discarded:
            # The declaration's own statement may have offered side checks that are still to run.
            discarded.always = machine.skipping and self._is_fixed(index, questions)
            raise
        is_wanted = keeps and index not in self._kept and not machine.muted
        if is_wanted and self._is_fixed(index, questions):
            self._kept[index] = group
            machine.closed.update((id(each.wrapped), each.wrapped) for each in group)
            self.lengths[index] = left - machine.fuel_left() + machine.skipped
            if machine.side_checks == side_checks:
                self._checked_nothing.add(index)
        return group

    def _declared(self, index: int, known: dict[str, Value]) -> list[Declared]:
        statement = self.outline.statements[index]
        first = statement.bindings[0]
        number = folded(first.value, known) if first.annotation is None else None
        if number is not None:
            self.machine.spend()
            return [Declared(first, number, None, number)]
        template = self._templates.get(index)
        if template is None:
            template = Template(self.compiler, [], statement, list(known), frozenset())
            self._templates[index] = template
        closure = Closure(template, tuple(known.values()))
        group: list[Declared] = closure.code(closure, statement, ())
        return group

    def _is_fixed(self, index: int, questions_before: int) -> bool:
        uses = self.outline.uses[index].values()
        needs_kept = all(used.statement in self._kept for used in uses)
        return needs_kept and self.machine.questions == questions_before
