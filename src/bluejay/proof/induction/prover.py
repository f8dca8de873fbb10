"""What a proof knows from one run to the next, and the conditions on which it may assume."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING

from bluejay.proof.induction import inspection
from bluejay.proof.induction.inference.contracts import Contract, Situation
from bluejay.proof.induction.machine import ProofMachine
from bluejay.proof.induction.modes import Blocked, Revised, Stuck
from bluejay.proof.induction.rules import declared, families, lemmas
from bluejay.proof.induction.rules.functions import Recursive, annotated
from bluejay.proof.induction.rules.termination import CallGraph
from bluejay.runtime.bindings import Declared, uphold
from bluejay.runtime.hooks import Hooks, Stamps
from bluejay.runtime.machine import NOTHING
from bluejay.runtime.signals import Abandoned, Failure
from bluejay.runtime.toplevel import TopLevel
from bluejay.runtime.types.atoms import AbstractType
from bluejay.runtime.types.base import Type
from bluejay.runtime.types.parametric import unknown_supply
from bluejay.runtime.values import Arguments, Closure, Value

if TYPE_CHECKING:
    from bluejay.analysis.outline import Declaration, Outline
    from bluejay.proof.induction.rules.applications import Application
    from bluejay.runtime.compile.templates import Template
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.types.arrows import Generated
    from bluejay.runtime.types.recursive import MuType
    from bluejay.smt.path import Path
    from bluejay.smt.solver import Answer, Solver
    from bluejay.smt.terms import Fact
    from bluejay.syntax.tree import Node

_QUERY_EFFORT = 200_000


class Guesses:
    """What one proof has come to believe."""

    def __init__(self) -> None:
        self.contracts: dict[Hashable, Contract] = {}
        self.calls = CallGraph()
        self.long_calls: set[Node] = set()
        """The calls that take too long to be made for real."""
        self.faulty_families: set[Template] = set()
        self.trusts_types = True
        """Whether declared types may stand in for calls."""

    def distrust_types(self) -> None:
        """Whatever rested on a declared type is taken back, and nothing will again."""
        self.trusts_types = False
        if any(contract.declared for contract in self.contracts.values()):
            self.contracts.clear()
            self.calls = CallGraph()
            raise Revised


class Prover(Hooks):
    """One for each file. What belongs to one declaration's proof is set before each run."""

    fuses = False
    stamps = Stamps.NEVER

    def __init__(
        self, outline: Outline, solver: Solver, clock: Callable[[], None], wraps: bool
    ) -> None:
        self.outline = outline
        self.solver = solver
        self.guesses = Guesses()
        self.shown = declared.Shown()
        self.work = 0
        self.machine = ProofMachine(self, clock, self, wraps)
        self.top = _ProofTopLevel(outline, self.machine, self.machine.compiler)
        self._numbers: dict[Hashable, int] = {}

    def recursive(self, machine: Machine, bound: Declared) -> Declared:
        return bound._replace(wrapped=Recursive(self.machine, bound).entry)

    def made_abstract(self, machine: Machine, abstract: AbstractType) -> None:
        self.machine.register(abstract)

    def is_harmless(self, machine: Machine, instance: MuType) -> bool:
        return families.is_harmless(self.machine, instance)

    def answering(self, machine: Machine, function: Generated, codomain: Type) -> None:
        declared.require_result(self.machine, codomain)
        if not declared.answers_as_real(self.machine, function):
            self.guesses.distrust_types()

    def dispatching(self, value: Value) -> None:
        """Here a stand-in may go one way, and a real value that it stands for another."""
        self.guesses.distrust_types()
        machine = self.machine
        if (machine.frames or machine.assumed_sites) and inspection.may_hold_anything(value):
            raise Stuck("a union or an intersection looks at a value of which nothing is known")

    def supplying(self) -> None:
        """A stand-in for a function is made from its type alone, without what it was given."""
        raise unknown_supply()

    def made_subtype(self, bound: Node) -> None:
        raise Abandoned("limit", "induction does not reason about a `subtype`", bound)

    def contract_for(self, call: Application, outer: Application | None) -> Contract:
        function, typing = call.function, call.typing
        situation = Situation(False, call.mode.in_predicate, call.forbidden)
        is_typed = self.guesses.trusts_types
        if is_typed and typing and declared.may_stand_in(self.machine, typing, call.arguments):
            incomparable = declared.incomparable(typing, call.arguments)
            situation = situation._replace(declared=True, incomparable=incomparable)
        nearby = [frame.contract for frame in self.machine.frames if frame.function is function]
        for contract in [*([outer.contract] if outer else []), *reversed(nearby)]:
            if contract.situation == situation:
                return contract
        callbacks = [given.template for given in call.arguments if type(given) is Closure]
        use = callbacks if situation.in_predicate else [call.where, *callbacks]
        return self.contract(function, situation, *(() if situation.declared else use))

    def contract(self, function: Recursive, situation: Situation, *use: Hashable) -> Contract:
        key = (function.binding, situation, use)
        if key not in self.guesses.contracts:
            self.guesses.contracts[key] = Contract(function, situation)
        return self.guesses.contracts[key]

    def admit(self, call: Application) -> Arguments:
        """Checks that a contract may be assumed of a call, and gives what its lemma holds fixed."""
        contract, frames = call.contract, self.machine.frames
        is_called_by_predicate = bool(frames) and frames[-1].contract.in_predicate
        if contract.in_predicate and is_called_by_predicate and not call.mode.trusted:
            self.guesses.calls.add(frames[-1], call)
        if contract.declared and call.typing and not call.mode.trusted:
            declared.audit_type_arguments(self.machine, call.typing, call.arguments)
        own = [f.fixed for f in frames if f.function is call.function and f.contract is contract]
        return contract.admit(call, own[-1] if own else None)

    def violate(self, path: Path, fact: Fact) -> Answer:
        before = self.solver.work
        answer = self.solver.violate(path, fact, _QUERY_EFFORT)
        self.work += self.solver.work - before
        return answer

    def numbered(self, tokens: Hashable) -> int:
        return self._numbers.setdefault(tokens, len(self._numbers) + 1)


class _ProofTopLevel(TopLevel):
    def run(self, declaration: Declaration) -> None:
        machine = self.machine
        assert isinstance(machine, ProofMachine)
        try:
            bound = self.reach(declaration)
            function = annotated(bound.wrapped)
            is_own = function is not None and function.binding is declaration.binding
            if (
                function
                and is_own
                and declaration.binding.signature
                and machine.prover.guesses.trusts_types
            ):
                # Its check is its lemma, so that is not done twice.
                contract = machine.prover.contract(function, Situation(True, False, NOTHING))
                machine.offered[function, contract] = [()]
                lemmas.prove(function, contract, ())
            else:
                uphold(machine, bound, last=True)
        except Failure as failure:
            raise Stuck("", failure) from None
        except Blocked:
            raise Stuck("a result was needed in order to work itself out") from None
