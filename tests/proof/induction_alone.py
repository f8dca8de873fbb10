"""Runs the induction engine by itself, with no clock, so that a test sees how it really ends."""

from bluejay.analysis.outline import Outline
from bluejay.checker.room import room_to_evaluate
from bluejay.proof.induction.engine import Induction
from bluejay.proof.induction.prover import Prover
from bluejay.runtime.hooks import Hooks
from bluejay.runtime.machine import Machine
from bluejay.runtime.toplevel import TopLevel
from bluejay.search.problem import Problem
from bluejay.smt.algebra import Algebra
from bluejay.smt.solver import Solver
from bluejay.syntax.parser import parse
from bluejay.syntax.source import Source

MOST_WORK = 6_000_000


def proves(program, wrap=True):
    """Whether it proves the last declaration, or gives up. To do neither fails the test."""
    outline = Outline(parse(Source(program), None))
    solver = Solver(lambda: None)
    top = TopLevel(outline, Machine(lambda: None, Hooks(), wrap))
    prover = Prover(outline, solver, lambda: None, wrap)
    engine = Induction(prover, Problem(top, outline.declarations[-1]), Algebra())
    try:
        with room_to_evaluate(100_000):
            while not engine.finished:
                engine.step()
                if engine.discarded is not None and engine.discarded.always:
                    return True
                assert engine.work < MOST_WORK, "the prover neither proved it nor gave up"
    finally:
        solver.close()
    return engine.obstacle is None
