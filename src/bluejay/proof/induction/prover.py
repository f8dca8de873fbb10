"""What a proof knows from one run to the next, and the conditions on which it may assume."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING

from bluejay.proof.induction import inspection
from bluejay.proof.induction.inference.contracts import Contract
from bluejay.proof.induction.inference.hints import Hints
from bluejay.proof.induction.machine import ProofMachine
from bluejay.proof.induction.rules import families, lemmas
from bluejay.proof.induction.rules.doubts import Doubts
from bluejay.proof.induction.rules.functions import Recursive, annotated
from bluejay.proof.induction.rules.termination import CallGraph
from bluejay.proof.induction.strategies import STRATEGIES, Blocked, Strategy, Stuck
from bluejay.runtime.bindings import Declared, uphold
from bluejay.runtime.hooks import Hooks
from bluejay.runtime.machine import NOTHING
from bluejay.runtime.signals import Failure
from bluejay.runtime.toplevel import TopLevel
from bluejay.runtime.types.atoms import AbstractType
from bluejay.runtime.types.base import Type
from bluejay.runtime.values import Arguments, Closure, Value

if TYPE_CHECKING:
    from bluejay.analysis.outline import Declaration, Outline
    from bluejay.proof.induction.rules.applications import Application
    from bluejay.runtime.compile.templates import Template
    from bluejay.runtime.machine import Machine
    from bluejay.runtime.types.arrows import Generated
    from bluejay.runtime.types.recursive import MuType
    from bluejay.runtime.types.refinements import Refinement
    from bluejay.smt.path import Path
    from bluejay.smt.solver import Answer, Solver
    from bluejay.smt.terms import Fact
    from bluejay.syntax.tree import Node, Refine

_FACT_SECONDS = 0.2


class Guesses:
    """What one strategy has come to believe."""

    def __init__(self, outline: Outline) -> None:
        self.contracts: dict[Hashable, Contract] = {}
        self.calls = CallGraph()
        self.long_calls: set[Node] = set()
        """The calls that take too long to be made for real."""
        self.faulty_families: set[Template] = set()
        self.doubts = Doubts(outline)

    def verify(self) -> None:
        if any(contract.declared for contract in self.contracts.values()):
            self.doubts.verify()


class Prover(Hooks):
    """One for each file. `strategy`, `guesses`, `hints` and `noticed` are set for each run."""

    fuses = False
    stamps = 0

    def __init__(
        self, outline: Outline, solver: Solver, clock: Callable[[], None], wraps: bool
    ) -> None:
        self.outline = outline
        self.solver = solver
        self.strategy = STRATEGIES[0]
        self.guesses = Guesses(outline)
        self.work = 0
        self.machine = ProofMachine(self, clock, self, wraps)
        self.hints = self.noticed = Hints(self.machine)
        """What earlier strategies noticed, and that with what this one has noticed."""
        self._tops: dict[bool, TopLevel] = {}
        self._draws = sorted(outline.scopes.draws)
        self._numbers: dict[Hashable, int] = {}

    def top_for(self, strategy: Strategy) -> TopLevel:
        """Without wrappers, a function that is taken at its type is another value than one not."""
        is_typed = strategy.declared or self.machine.wraps
        if is_typed not in self._tops:
            self._tops[is_typed] = _ProofTopLevel(self.outline, self.machine, self.machine.compiler)
        return self._tops[is_typed]

    def recursive(self, machine: Machine, declared: Declared) -> Declared:
        return declared._replace(wrapped=Recursive(self.machine, declared).entry)

    def refinement(self, node: Refine, base: Value, predicate: Value) -> Refinement:
        if type(predicate) is Closure and predicate.template in self.hints.contextual:
            self.machine.predicates.setdefault(predicate.template, predicate)
        return super().refinement(node, base, predicate)

    def made_abstract(self, machine: Machine, abstract: AbstractType) -> None:
        self.machine.register(abstract)

    def is_harmless(self, machine: Machine, instance: MuType) -> bool:
        return families.is_harmless(self.machine, instance)

    def answering(self, machine: Machine, function: Generated) -> None:
        self.guesses.doubts.called(self.machine, function)

    def comparing(self) -> None:
        self.guesses.doubts.compared_opaque()

    def passed_surplus(self) -> None:
        self.guesses.doubts.passed_surplus(self.machine)

    def passed_equivalent(self) -> None:
        self.guesses.doubts.passed_equivalent()

    def passed_type(self, machine: Machine, given: Type) -> None:
        if self.strategy.declared:
            self.guesses.doubts.passed_type(self.machine, given)

    def contract_for(self, call: Application, outer: Application | None) -> Contract:
        function, in_predicate = call.function, call.mode.in_predicate
        declared = self.strategy.declared and call.promised is not None
        context = (declared, in_predicate, call.forbidden)
        nearby = [frame.contract for frame in self.machine.frames if frame.function is function]
        for contract in [*([outer.contract] if outer else []), *reversed(nearby)]:
            if (contract.declared, contract.in_predicate, contract.forbidden) == context:
                return contract
        callbacks = [given.template for given in call.arguments if type(given) is Closure]
        use = () if declared else callbacks if in_predicate else [call.where, *callbacks]
        return self.contract(function, context, *use)

    def contract(
        self, function: Recursive, context: tuple[bool, bool, int], *use: Hashable
    ) -> Contract:
        key = (function.binding, context, use)
        if key not in self.guesses.contracts:
            self.guesses.contracts[key] = Contract(function, *context)
        return self.guesses.contracts[key]

    def admit(self, call: Application) -> Arguments:
        """Checks that a contract may be assumed of a call, and gives what its lemma holds fixed."""
        contract, frames = call.contract, self.machine.frames
        if (
            contract.in_predicate
            and not call.mode.trusted
            and frames
            and frames[-1].contract.in_predicate
        ):
            self.guesses.calls.add(frames[-1], call)
        if contract.declared:
            self.guesses.doubts.assumed(call)
        own = [f.fixed for f in frames if f.function is call.function and f.contract is contract]
        return contract.admit(call, own[-1] if own else None)

    def violate(self, path: Path, fact: Fact) -> Answer:
        before = self.solver.work
        answer = self.solver.violate(path, fact, _FACT_SECONDS)
        self.work += self.solver.work - before
        return answer

    def is_pure(self, function: Closure) -> bool:
        return inspection.is_pure(self.machine, [function])

    def draws_in(self, node: Node) -> bool:
        draws = self._draws
        index = bisect_left(draws, node.span[0])
        return index < len(draws) and draws[index] < node.span[1]

    def numbered(self, tokens: Hashable) -> int:
        return self._numbers.setdefault(tokens, len(self._numbers) + 1)


class _ProofTopLevel(TopLevel):
    def run(self, declaration: Declaration) -> None:
        machine = self.machine
        assert isinstance(machine, ProofMachine)
        try:
            declared = self.reach(declaration)
            function = annotated(declared.wrapped)
            is_own = function is not None and function.binding is declaration.binding
            if (
                function
                and is_own
                and declaration.binding.signature
                and machine.prover.strategy.declared
            ):
                # Its check is its lemma, so that is not done twice.
                contract = machine.prover.contract(function, (True, False, NOTHING))
                machine.offered[function, contract] = [()]
                lemmas.prove(function, contract, ())
            else:
                uphold(machine, declared, last=True)
        except Failure as failure:
            raise Stuck("", failure) from None
        except Blocked:
            raise Stuck("a result was needed in order to work itself out") from None
