"""Nested patterns to a decision tree of flat matches.

A full decision tree can be exponentially large, since a row of patterns that ignores the tested
value is copied into every branch. So copying has an allowance. Once that is spent, the branches
share the later rows as a function, and the tree grows no faster than the text.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from bluejay.syntax import tree
from bluejay.syntax.limits import MAX_PATTERN_SIZE
from bluejay.syntax.patterns import too_large
from bluejay.syntax.surface import Arm, Both, Constant, Either, Nested, Shape, Variable, size
from bluejay.syntax.traversal import children
from bluejay.syntax.tree import Expr, Span

# Both trade the size of the tree against calls, which are slower and harder to prove through.
_MOST_COPIED_TESTS = 300
_MOST_COPIED_NODES = 400

_Test = tuple[str, Shape | Constant | Either]
"""The name that holds a part of the matched value, and what that part must fit."""


class _Row(NamedTuple):
    """What is left to do before an arm is taken. An or-pattern gives an arm several rows."""

    arm: Arm
    tests: list[_Test]
    bound: list[tuple[Variable, str]]
    refused: Expr | None = None
    """Where to go if the guard is false, when the usual failure would try the same arm again."""

    def replacing(self, index: int, patterns: Sequence[tuple[str, Nested]]) -> _Row:
        """With `patterns` in place of the test at `index`."""
        tests, bound, pending = self.tests[:index], list(self.bound), list(reversed(patterns))
        while pending:
            holder, pattern = pending.pop()
            if isinstance(pattern, Both):
                pending += [(holder, part) for part in reversed(pattern.parts)]
            elif not isinstance(pattern, Variable):
                tests.append((holder, pattern))
            elif pattern.name != "_":
                bound.append((pattern, holder))
        return _Row(self.arm, tests + self.tests[index + 1 :], bound, self.refused)

    def find(self, holder: str, form: type) -> int | None:
        """The index of the first test of this form on `holder`."""
        for index, (tested, pattern) in enumerate(self.tests):
            if tested == holder and type(pattern) is form:
                return index
        return None

    def weight(self) -> int:
        return 1 + sum([size(pattern) for _, pattern in self.tests])


def lower(span: Span, blamed: Span, subject: Expr, arms: list[Arm]) -> Expr:
    """The code for a match that covers `span`. If no arm fits, the error is at `blamed`."""
    if sum([size(arm.head.pattern) for arm in arms]) > MAX_PATTERN_SIZE:
        raise too_large(blamed)
    trial = _Lowering(span, blamed, [])
    code = trial.match(subject, arms)
    shared = [arm for arm in arms if not _is_cheap_to_copy(arm, trial.uses.get(arm, 0) - 1)]
    return _Lowering(span, blamed, shared).match(subject, arms) if shared else code


def _is_cheap_to_copy(arm: Arm, copies: int) -> bool:
    allowance = _MOST_COPIED_NODES
    pending: list[tree.Node] = [arm.body] if arm.guard is None else [arm.guard, arm.body]
    while pending and copies > 0 and allowance >= 0:
        pending += children(pending.pop())
        allowance -= copies
    return allowance >= 0


def _key(test: Shape | Constant | Either) -> Hashable:
    """Equal for tests that are the same. Others exclude each other, unless both are of records."""
    if isinstance(test, Shape):
        return test.kind, len(test.parts), *test.labels
    assert isinstance(test, Constant), "an or-pattern is split before it is tested"
    return type(test.value).__name__, test.value


def _is_of_record(test: Nested) -> bool:
    return isinstance(test, Shape) and test.kind in ("record", "exact")


class _Lowering:
    def __init__(self, span: Span, blamed: Span, shared: list[Arm]) -> None:
        self.span = span
        self.blamed = blamed
        self.uses: dict[Arm, int] = {}
        self._names = 0
        self._allowance = _MOST_COPIED_TESTS
        self._functions: list[tree.Let] = []
        self._code: dict[Arm, tuple[Expr | None, Expr]] = {}
        """The guard and the body to use for an arm, where they are not the ones written."""
        for arm in shared:
            names = list(arm.head.variables)
            guard = arm.guard and self._as_function(names, self._as_boolean(arm.guard))
            self._code[arm] = guard, self._as_function(names, arm.body)

    def match(self, subject: Expr, arms: list[Arm]) -> Expr:
        lets: list[tree.Let] = []
        if isinstance(subject, tree.TupleOf) and (rows := self._by_item(subject, arms, lets)):
            whole: Expr = tree.TupleOf(subject.span, [self._held_by(let) for let in lets])
            code = self._decide(rows, tree.Match(self.blamed, whole, []))
            return tree.Block(self.span, lets + self._functions, code)
        holder = subject.name if isinstance(subject, tree.Name) else self._fresh()
        whole = subject if isinstance(subject, tree.Name) else tree.Name(subject.span, holder)
        rows = [_Row(arm, [], []).replacing(0, [(holder, arm.head.pattern)]) for arm in arms]
        rows = self._split_alternatives(rows, holder)
        if whole is subject and rows[0].find(holder, Shape) is not None and not self._functions:
            return self._decide(rows, tree.Match(self.blamed, whole, []))
        # This outer match is what refuses an opaque value, whatever the patterns are.
        code = self._block(self._functions, self._decide(rows, tree.Match(self.blamed, whole, [])))
        return tree.Match(
            self.span, subject, [(tree.Pattern(self.blamed, "any", [holder], []), code)]
        )

    def _by_item(self, subject: tree.TupleOf, arms: list[Arm], lets: list[tree.Let]) -> list[_Row]:
        """Rows for `match a, b with` that need no tuple to be built, if the patterns allow it."""
        holders = [self._fresh() for _ in subject.items]
        rows = []
        for arm in arms:
            pattern = arm.head.pattern
            for part in pattern.parts if isinstance(pattern, Either) else [pattern]:
                if isinstance(part, Shape) and _key(part) == ("tuple", len(holders)):
                    items = list(zip(holders, part.parts, strict=True))
                    rows.append(_Row(arm, [], []).replacing(0, items))
                elif isinstance(part, Variable) and part.name == "_":
                    rows.append(_Row(arm, [], []))
                else:
                    return []
        lets += [self._let(*pair) for pair in zip(holders, subject.items, strict=True)]
        return rows

    def _decide(self, rows: list[_Row], failure: Expr) -> Expr:
        """`failure` is small, and is used wherever no row is left."""
        if not rows:
            return failure
        if not rows[0].tests:
            return self._take(rows, failure)
        holder, test = rows[0].tests[0]
        rows = self._split_alternatives(rows, holder)
        if rows[0].tests[:1] == [(holder, test)]:
            if isinstance(test, Either):
                return self._join_alternatives(rows, holder, test, failure)
            return self._switch(rows, holder, test, failure)
        return self._decide(rows, failure)

    def _take(self, rows: list[_Row], failure: Expr) -> Expr:
        arm, _, bound, refused = rows[0]
        self.uses[arm] = self.uses.get(arm, 0) + 1
        guard, body = self._code.get(arm, (arm.guard, arm.body))
        if guard is None:
            return self._binding(bound, body)
        # An or-pattern's other sides are not tried once one has fitted.
        otherwise = refused or self._decide([row for row in rows if row.arm is not arm], failure)
        return tree.If(
            self.span, self._binding(bound, guard), self._binding(bound, body), otherwise
        )

    def _split_alternatives(self, rows: list[_Row], holder: str) -> list[_Row]:
        """A row for each side of the or-patterns on `holder`, as far as the allowance goes."""
        split, pending = [], rows[::-1]
        while pending:
            row = pending.pop()
            index = row.find(holder, Either)
            if index is not None:
                either = row.tests[index][1]
                assert isinstance(either, Either)
                if self._afford((row.replacing(index, []).weight() - 1) * (len(either.parts) - 1)):
                    pending += [row.replacing(index, [(holder, p)]) for p in either.parts[::-1]]
                    continue
            split.append(row)
        return split

    def _join_alternatives(
        self, rows: list[_Row], holder: str, either: Either, failure: Expr
    ) -> Expr:
        """The sides of the first row's or-pattern, all going on in one function."""
        if len(rows) > 1:
            return self._in_two(rows, 1, failure)
        variables = {variable.name: variable for variable in _variables(either)}
        parameters = [self._fresh() for _ in variables]
        rest = rows[0].replacing(0, [])
        rest.bound.extend(zip(variables.values(), parameters, strict=True))
        function = self._function(parameters, self._decide([rest], failure))
        side = Arm(rows[0].arm.head, None, self._call(function, list(variables)))
        sides = [_Row(side, [], []).replacing(0, [(holder, part)]) for part in either.parts]
        return self._block([function], self._decide(sides, failure))

    def _in_two(self, rows: list[_Row], count: int, failure: Expr) -> Expr:
        """The first `count` rows, which fall back on a function that tries the others."""
        early, late, arm = rows[:count], rows[count:], rows[count].arm
        functions = []
        if arm.guard is not None and early[-1].arm is arm and early[-1].refused is None:
            others = [row for row in late if row.arm is not arm]
            functions.append(self._function([], self._decide(others, failure)))
            failure = self._call(functions[0], [])
            early = [row._replace(refused=failure) if row.arm is arm else row for row in early]
            late = [row for row in late if row.arm is arm]
        functions.append(self._function([], self._decide(late, failure)))
        return self._block(functions, self._decide(early, self._call(functions[-1], [])))

    def _switch(self, rows: list[_Row], holder: str, test: Shape | Constant, failure: Expr) -> Expr:
        found = [row.find(holder, type(test)) for row in rows]
        tests: dict[Hashable, Shape | Constant] = {}
        keys: list[Hashable] = []
        for row, index in zip(rows, found, strict=True):
            own = None if index is None else row.tests[index][1]
            if isinstance(own, Shape | Constant) and _is_decided_with(own, test):
                tests.setdefault(_key(own), own)
                keys.append(_key(own))
            else:
                keys.append(None)
        copied = [row for row, key in zip(rows, keys, strict=True) if key is None]
        if copied and not self._afford(sum([row.weight() for row in copied]) * len(tests)):
            return self._in_two(rows, keys.index(None), failure)
        names = {key: self._part_names(each) for key, each in tests.items()}
        branches: dict[Hashable, list[_Row]] = {key: [] for key in tests}
        for row, index, key in zip(rows, found, keys, strict=True):
            if key is None or index is None:
                for branch in branches.values():
                    branch.append(row)
            else:
                own = row.tests[index][1]
                parts = own.parts if isinstance(own, Shape) else []
                branches[key].append(row.replacing(index, [*zip(names[key], parts, strict=True)]))
        cases = [(tests[key], names[key], self._decide(branches[key], failure)) for key in tests]
        return self._branching(holder, cases, copied, failure)

    def _branching(
        self,
        holder: str,
        cases: list[tuple[Shape | Constant, list[str], Expr]],
        others: list[_Row],
        failure: Expr,
    ) -> Expr:
        first = cases[0][0]
        value = tree.Name(first.span, holder)
        if isinstance(first, Constant) and isinstance(first.value, bool):
            fitting = cases[0][2]
            other = cases[1][2] if len(cases) > 1 else self._decide(others, failure)
            then, otherwise = (fitting, other) if first.value else (other, fitting)
            return tree.If(self.span, value, then, otherwise)
        code = self._decide(others, failure)
        arms = []
        for test, names, body in reversed(cases):
            if isinstance(test, Shape):
                arms.append((tree.Pattern(test.span, test.kind, names, test.labels), body))
            else:
                condition = tree.Binary(test.span, "==", value, _literal(test))
                code = tree.If(self.span, condition, body, code)
        if not arms:
            return code
        default = tree.Pattern(self.blamed, "any", ["_"], [])
        return tree.Match(self.span, value, [*reversed(arms), (default, code)])

    def _afford(self, tests: int) -> bool:
        if tests > self._allowance:
            return False
        self._allowance -= tests
        return True

    def _fresh(self) -> str:
        self._names += 1
        return f"#{self._names}"

    def _part_names(self, test: Shape | Constant) -> list[str]:
        return [self._fresh() for _ in test.parts] if isinstance(test, Shape) else []

    def _binding(self, bound: list[tuple[Variable, str]], body: Expr) -> Expr:
        # The matched value may be held by one of the pattern's own names, so it is read first.
        ordered = sorted(bound, key=lambda pair: tree.is_hidden(pair[1]))
        lets = [self._let(each.name, tree.Name(each.span, holder)) for each, holder in ordered]
        return tree.Block(body.span, lets, body) if lets else body

    def _let(self, name: str, value: Expr) -> tree.Let:
        binding = tree.Binding(value.span, name, value.span, None, value)
        return tree.Let(value.span, False, [binding])

    def _held_by(self, let: tree.Let) -> tree.Name:
        return tree.Name(let.span, let.bindings[0].name)

    def _block(self, lets: list[tree.Let], body: Expr) -> Expr:
        return tree.Block(self.span, lets, body) if lets else body

    def _function(self, parameters: list[str], body: Expr) -> tree.Let:
        return self._let(self._fresh(), tree.Lambda(self.span, parameters or ["_"], body))

    def _call(self, function: tree.Let, names: list[str]) -> Expr:
        arguments: list[Expr] = [tree.Name(self.span, name) for name in names]
        callee = self._held_by(function)
        return tree.Apply(self.span, callee, arguments or [tree.Literal(self.span, None)])

    def _as_function(self, names: list[str], body: Expr) -> Expr:
        """A call that does what `body` does, wherever `names` are bound."""
        self._functions.append(self._function(names, body))
        return self._call(self._functions[-1], names)

    def _as_boolean(self, guard: Expr) -> Expr:
        """So that a guard of the wrong kind is an error at the guard, and not at the call."""
        span = guard.span
        return tree.If(span, guard, tree.Literal(span, True), tree.Literal(span, False))


def _is_decided_with(test: Shape | Constant, first: Shape | Constant) -> bool:
    """Whether one flat match, or one chain of comparisons, can settle both tests."""
    if isinstance(test, Constant) and isinstance(first, Constant):
        return type(test.value) is type(first.value)
    return _key(test) == _key(first) or not (_is_of_record(test) or _is_of_record(first))


def _literal(constant: Constant) -> Expr:
    if isinstance(constant.value, str):
        return tree.StringLiteral(constant.span, constant.value)
    return tree.Literal(constant.span, constant.value)


def _variables(pattern: Nested) -> list[Variable]:
    found, pending = [], [pattern]
    while pending:
        part = pending.pop()
        if isinstance(part, Variable):
            found += [part] if part.name != "_" else []
        elif not isinstance(part, Constant):
            pending += part.parts
    return found
