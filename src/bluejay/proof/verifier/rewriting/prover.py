"""The search for a proof of one statement: simplify, split, use the hypothesis, find a lemma."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from bluejay.proof.verifier import certificates as c
from bluejay.proof.verifier.logic.sorts import Tester
from bluejay.proof.verifier.logic.terms import (
    TRUE,
    Operator,
    Term,
    negated,
    negation,
)
from bluejay.proof.verifier.rewriting.fertilisation import Rewriting, cancelled, fertilised
from bluejay.proof.verifier.rewriting.formulas import (
    as_conjunction,
    as_implication,
    calls_in,
    clause,
    clauses,
    first_atom,
    is_compound,
    outermost_first,
    variables_in,
)
from bluejay.proof.verifier.rewriting.generalisation import Case, Generaliser, Refuted
from bluejay.proof.verifier.rewriting.induction import (
    Induction,
    blocking_atoms,
    inductions,
    tested_variable,
)
from bluejay.proof.verifier.rewriting.leaves import Known, Leaf, hints_of
from bluejay.proof.verifier.rewriting.library import Means
from bluejay.proof.verifier.rewriting.normalisation import Normaliser
from bluejay.proof.verifier.rewriting.sequents import Sequent, simplify
from bluejay.proof.verifier.rewriting.theory import Theory
from bluejay.proof.verifier.rewriting.work import Meter, Search
from bluejay.proof.verifier.rewriting.workbench import Workbench

_MOST_CASES = 20
"""How many conditions may be split on along one branch."""
_LARGE_SEQUENT = 60
"""Z3 is asked before a larger one is split, as it may save many cases."""
_LARGEST_RULE = 45
"""A larger lemma is too special to be worth trying everywhere."""
_MOST_INDUCTIONS = 3
_MOST_UNBLOCKINGS = 2
"""How many alternatives are tried at one step."""
_HASTY_SPLITS = 1
"""Splits beyond the bound, at which no alternative is tried."""


@dataclass(frozen=True)
class Bounds:
    lemmas: int
    """How deep lemmas may nest, each proved by induction."""
    splits: int
    """How often a branch may be split only to let a call unfold."""
    generations: int
    """How long a chain of instances of facts may be."""
    allowance: int
    """The steps that one lemma may take."""
    splits_made: int = 0
    cases_made: int = 0


class Prover:
    def __init__(self, bench: Workbench, theory: Theory, meter: Meter) -> None:
        self.stuck: dict[Term, None] = {}
        """The calls in cases that could not be closed. A lemma about one of them might help."""
        self._theory = theory
        self._meter = meter
        self._examples = bench.examples
        self._names = bench.names
        self._library = bench.library
        self._queries = bench.queries
        self._generaliser = Generaliser(bench.examples, bench.signature, bench.names)
        self._lemmas: dict[Term, c.Lemma] = {}
        self._solved: dict[tuple[Term, ...], c.Proof] = {}
        self._open: set[Term] = set()

    def prove(self, statement: Term, bounds: Bounds) -> Search[c.Lemma | None]:
        """By cases and lemmas, or else by induction on all of it. Raises `Refuted`."""
        proof = yield from self._solve(Sequent(statement), bounds)
        if proof is not None:
            return c.Lemma(statement, proof)
        canonical, renaming = self._names.canonical(statement)
        lemma = yield from self._lemma(canonical, bounds)
        return lemma and c.Lemma(statement, c.Solve((c.Instance(lemma, renaming),)))

    def conjecture(self, statement: Term, bounds: Bounds) -> Search[c.Lemma | None]:
        return self._lemma(self._names.canonical(statement)[0], bounds)

    def catch_up(self) -> None:
        """Takes in the lemmas that have been proved since, for this goal or for another."""
        for lemma in self._library.given(self._theory.facts):
            self._lemmas[lemma.statement] = lemma
            if lemma.statement.size <= _LARGEST_RULE:
                self._theory.add(lemma)

    def _lemma(self, statement: Term, bounds: Bounds) -> Search[c.Lemma | None]:
        self.catch_up()
        if statement in self._lemmas:
            return self._lemmas[statement]
        theory, library = self._theory, self._library
        means = Means(bounds.lemmas, bounds.splits, bounds.allowance, theory.sources, theory.opaque)
        if statement in self._open or library.is_hopeless(statement, means):
            return None
        inner = Bounds(bounds.lemmas - 1, bounds.splits, bounds.generations, bounds.allowance // 2)
        self._open.add(statement)
        try:
            lemma = yield from self._meter.within(bounds.allowance, self._induct(statement, inner))
        except Refuted:
            library.refuted.add(statement)
            return None
        finally:
            self._open.remove(statement)
        if lemma is None:
            library.failures[statement] = means
        else:
            library.add(lemma)
            self.catch_up()
        return lemma

    def _induct(self, statement: Term, bounds: Bounds) -> Search[c.Lemma | None]:
        theory = self._theory
        schemes = inductions(statement, Normaliser(theory, {}), theory.signature, self._names)
        chosen = list(islice(schemes, _MOST_INDUCTIONS))
        # A wrong induction can use up the allowance in lemmas, so each is first tried without.
        is_choice = len(chosen) > 1 and bounds.lemmas > 0
        for means in [replace(bounds, lemmas=0, splits=1), bounds] if is_choice else [bounds]:
            for induction in chosen:
                if proof := (yield from self._cases_of(induction, means)):
                    return c.Lemma(statement, proof, induction.order)
        return None

    def _cases_of(self, induction: Induction, bounds: Bounds) -> Search[c.Proof | None]:
        sequent = Sequent(induction.statement, induction)
        if isinstance(induction.order, c.Structural):
            return self._destruct(sequent, induction.order.variable, bounds)
        return self._solve(sequent, replace(bounds, splits_made=-1))

    def _solve(self, sequent: Sequent, bounds: Bounds) -> Search[c.Proof | None]:
        yield from self._meter.pause()
        hints: list[c.Hint] = []
        simple = simplify(sequent, self._theory, hints)
        if simple is None:
            return c.Solve(tuple(hints))
        key = (*simple.premises, simple.conclusion)
        proof = self._solved.get(key) or (yield from self._attack(simple, bounds))
        if proof is None:
            return None
        if simple.induction is None:
            self._solved[key] = proof
        return c.Use(tuple(hints), proof) if hints else proof

    def _attack(self, sequent: Sequent, bounds: Bounds) -> Search[c.Proof | None]:
        """Takes the steps that lose nothing, and never takes them back."""
        if subject := _determined_variable(sequent):
            return (yield from self._destruct(sequent, subject, bounds))
        may_split = bounds.cases_made < _MOST_CASES
        further = replace(bounds, cases_made=bounds.cases_made + 1)
        atom = next(_conditions(sequent.conclusion), None) if may_split else None
        size = sum(formula.size for formula in (sequent.conclusion, *sequent.premises))
        if atom is not None and size <= _LARGE_SEQUENT:
            return (yield from self._split_conclusion(sequent, atom, further))
        leaf = Leaf(sequent, self._theory)
        rewritings = fertilised(leaf) if atom is None else []
        if proof := self._close(leaf, rewritings, bounds):
            return proof
        if atom is not None:
            return (yield from self._split_conclusion(sequent, atom, further))
        if may_split and (atom := self._premise_condition(leaf)):
            return (yield from self._split(sequent, atom, further))
        return (yield from self._guess(leaf, rewritings, bounds))

    def _close(self, leaf: Leaf, rewritings: list[Rewriting], bounds: Bounds) -> c.Proof | None:
        for rewriting in rewritings:
            if rewriting.conclusion.formula is TRUE:
                return c.Solve(rewriting.conclusion.hints)
        proof = leaf.plainly()
        if proof is None and leaf.needs_solver():
            leaf.instantiate(bounds.generations)
            proof = self._queries.close(leaf)
        return proof

    def _premise_condition(self, leaf: Leaf) -> Term | None:
        """A condition in a premise, or the premise of a hypothesis that seems to hold."""
        premises = list(leaf.sequent.premises)
        for atom in _conditions(*premises):
            # To split on the shape of recursive data would unfold calls, and could go on for ever.
            shape = isinstance(atom.head, Tester)
            if not shape or not self._theory.signature.is_recursive(atom.args[0].sort):
                return atom
        for known in leaf.hypotheses:
            if parts := as_implication(known.formula):
                conditions, conclusion = next(clauses(known.formula))
                atom = first_atom(parts[0])
                if conclusion.head is not Operator.EQ or isinstance(atom.head, Tester):
                    continue
                if self._examples.satisfying([*premises, negation(conditions[0])]) is None:
                    return atom
        return None

    def _guess(
        self, leaf: Leaf, rewritings: list[Rewriting], bounds: Bounds
    ) -> Search[c.Proof | None]:
        """Tries lemmas, and splits that let calls unfold. A hypothesis may need those first."""
        sequent = leaf.sequent
        self.stuck.update(dict.fromkeys(calls_in(sequent.conclusion, *sequent.premises)))
        for rewriting in rewritings:
            self.stuck.update(dict.fromkeys(calls_in(rewriting.conclusion.formula)))
        most = bounds.splits + (_HASTY_SPLITS if leaf.hypotheses else -bool(sequent.premises))
        atoms = self._unblocking(leaf) if bounds.splits_made < most else []
        further = replace(bounds, splits_made=bounds.splits_made + 1)
        choices = _MOST_UNBLOCKINGS if bounds.splits_made < bounds.splits else 1
        searches = [self._split(sequent, a, replace(further, lemmas=0)) for a in atoms[:choices]]
        if bounds.lemmas > 0:
            position = len(searches) if leaf.hypotheses and not rewritings else 0
            if atoms and further.splits_made < bounds.splits + bool(leaf.hypotheses):
                searches.append(self._split(sequent, atoms[0], further))
                position += bool(position) and sequent.conclusion.head is Operator.EQ
            searches.insert(position, self._by_lemma(leaf, rewritings, bounds))
        for search in searches:
            if proof := (yield from search):
                return proof
        return None

    def _unblocking(self, leaf: Leaf) -> list[Term]:
        """Conditions that would let a call unfold, other than those that wait for a call too."""
        sequent, normaliser = leaf.sequent, leaf.blocked
        atoms = blocking_atoms(normaliser, sequent.conclusion, *sequent.premises)
        parts = sequent.induction.parts if sequent.induction else frozenset()
        atoms = [
            atom
            for atom in atoms
            if not (isinstance(atom.head, Tester) and atom.args[0] in normaliser.blockers)
            and normaliser.normal(atom) is atom
        ]
        return sorted(atoms, key=lambda atom: tested_variable(atom) in parts)

    def _by_lemma(
        self, leaf: Leaf, rewritings: list[Rewriting], bounds: Bounds
    ) -> Search[c.Proof | None]:
        unchanged = Rewriting(Known(leaf.sequent.conclusion))
        fallbacks = []
        for rewriting in (each for r in (*rewritings, unchanged) for each in cancelled(r)):
            known = _assumed(leaf, rewriting)
            formulas = [each.formula for each in known]
            yield from self._meter.pause()
            abstract = self._generaliser.abstracted(formulas)
            if abstract and (proof := (yield from self._in_general(abstract, known, bounds))):
                return proof
            try:
                case = self._generaliser.narrowed(formulas)
            except Refuted:
                if rewriting is unchanged:
                    raise
                continue
            if case is not None:
                fallbacks.append((case, known))
                if proof := (yield from self._in_general(case, known, bounds)):
                    return proof
        known = [*map(Known, leaf.sequent.premises), Known(negation(leaf.sequent.conclusion))]
        whole = Case(tuple(each.formula for each in known), tuple(range(len(known))))
        for case, assumed in [*fallbacks[:1], *([] if leaf.hypotheses else [(whole, known)])]:
            if self._examples.satisfying(case.chosen) is not None:
                continue
            if proof := (yield from self._by_case(case, assumed, bounds)):
                return proof
        return None

    def _in_general(self, case: Case, known: list[Known], bounds: Bounds) -> Search[c.Proof | None]:
        general = yield from self._generaliser.generalised(case, self._meter)
        return None if general is None else (yield from self._by_case(general, known, bounds))

    def _by_case(self, case: Case, known: list[Known], bounds: Bounds) -> Search[c.Proof | None]:
        statement, renaming = self._names.canonical(case.statement())
        lemma = yield from self._lemma(statement, bounds)
        if lemma is None:
            return None
        instance = c.Instance(lemma, {new: case.original(old) for new, old in renaming.items()})
        used = [known[position] for position in (*case.core, -1)]
        return c.Solve((instance, *hints_of(used)))

    def _split_conclusion(
        self, sequent: Sequent, atom: Term, bounds: Bounds
    ) -> Search[c.Proof | None]:
        parts = as_conjunction(sequent.conclusion)
        if parts is None:
            return self._split(sequent, atom, bounds)
        first, second = parts
        return self._both(
            first, sequent.assuming(first).showing(second), sequent.showing(first), bounds
        )

    def _split(self, sequent: Sequent, atom: Term, bounds: Bounds) -> Search[c.Proof | None]:
        if subject := tested_variable(atom):
            return self._destruct(sequent, subject, bounds)
        return self._both(atom, sequent.assuming(atom), sequent.assuming(negation(atom)), bounds)

    def _both(
        self, condition: Term, then: Sequent, otherwise: Sequent, bounds: Bounds
    ) -> Search[c.Proof | None]:
        second = yield from self._solve(otherwise, bounds)
        first = second and (yield from self._solve(then, bounds))
        return first and second and c.Cases(condition, first, second)

    def _destruct(self, sequent: Sequent, subject: Term, bounds: Bounds) -> Search[c.Proof | None]:
        cases = []
        patterns = [self._names.pattern(subject, made) for made in subject.sort.constructors]
        for pattern in sorted(patterns, key=lambda pattern: len(pattern.variables)):
            case = sequent.where(subject, pattern)
            if case.induction is not None:
                induction = case.induction.destructing(subject, pattern, self._names)
                case = replace(case, induction=induction)
            proof = yield from self._solve(case, bounds)
            if proof is None:
                return None
            cases.append((pattern, proof))
        return c.Destruct(subject, tuple(cases))


def _assumed(leaf: Leaf, rewriting: Rewriting) -> list[Known]:
    """The formulas that a lemma may draw on, and last the negation of the conclusion."""
    hypotheses = [known for known in leaf.hypotheses if known not in rewriting.used]
    parts = [
        Known(clause(premises, conclusion), known.hints)
        for known in (*hypotheses, *leaf.instances)
        for premises, conclusion in clauses(known.formula)
    ]
    denial = Known(negation(rewriting.conclusion.formula), rewriting.conclusion.hints)
    return [*map(Known, leaf.sequent.premises), *parts, denial]


def _determined_variable(sequent: Sequent) -> Term | None:
    """A variable whose constructor is known."""
    for premise in sequent.premises:
        denied = negated(premise)
        subject = tested_variable(denied or premise)
        if subject is not None and (denied is None or len(subject.sort.constructors) == 2):
            return subject
    unknowns = variables_in(sequent.conclusion, *sequent.premises)
    return next((unknown for unknown in unknowns if len(unknown.sort.constructors) == 1), None)


def _conditions(*formulas: Term) -> Iterator[Term]:
    return (first_atom(term) for term in outermost_first(*formulas) if is_compound(term))
