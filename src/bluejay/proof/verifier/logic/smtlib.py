"""Terms as SMT-LIB text, and the solver's values as terms."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TypeAlias

from bluejay.proof.verifier.logic.goals import Cue
from bluejay.proof.verifier.logic.sorts import BOOL, INT, Constructor, Selector, Sort, Tester
from bluejay.proof.verifier.logic.terms import (
    FALSE,
    TRUE,
    Function,
    Literal,
    Operator,
    SortError,
    Term,
    Variable,
    apply,
    boolean,
    integer,
)
from bluejay.proof.verifier.logic.traversal import subterms
from bluejay.syntax.integers import format_integer, parse_integer

Expression: TypeAlias = "str | list[Expression]"


def sort_name(sort: Sort) -> str:
    return f"D{sort.serial}" if sort.constructors else sort.name


def symbol_name(symbol: Variable | Function | Constructor | Selector) -> str:
    return f"s{symbol.serial}"


class Declarations:
    """Remembers what one scope of the solver has been told."""

    def __init__(self) -> None:
        self._known: set[Sort | Variable | Function] = {INT, BOOL}

    def needed_by(self, term: Term) -> str:
        """The declarations that the term needs, and that were not given before."""
        return self.of(subterms(term))

    def of(self, parts: Iterable[Term]) -> str:
        """Likewise for the roots of these terms alone."""
        commands = []
        for part in parts:
            if part.sort not in self._known:
                commands.append(self.datatypes([part.sort]))
            head = part.head
            if isinstance(head, Variable | Function) and head not in self._known:
                self._known.add(head)
                parameters = head.parameters if isinstance(head, Function) else ()
                commands.append(self.datatypes(parameter.sort for parameter in parameters))
                domain = " ".join(sort_name(parameter.sort) for parameter in parameters)
                commands.append(
                    f"(declare-fun {symbol_name(head)} ({domain}) {sort_name(head.sort)})"
                )
        return "".join(commands)

    def datatypes(self, sorts: Iterable[Sort]) -> str:
        """Declares those of the sorts, and of the sorts of their parts, that are new."""
        new = []
        pending = list(sorts)
        while pending:
            sort = pending.pop()
            if sort not in self._known:
                self._known.add(sort)
                new.append(sort)
                pending += [field.sort for made in sort.constructors for field in made.selectors]
        if not new:
            return ""
        names = "".join(f"({sort_name(sort)} 0)" for sort in new)
        bodies = "".join(f"({''.join(map(_constructor, sort.constructors))})" for sort in new)
        return f"(declare-datatypes ({names}) ({bodies}))"


def _constructor(constructor: Constructor) -> str:
    fields = (f"({symbol_name(field)} {sort_name(field.sort)})" for field in constructor.selectors)
    return f"({symbol_name(constructor)} {''.join(fields)})"


def formula(root: Term) -> str:
    """The term's text, with a `let` for each compound part, so that sharing is kept."""
    names: dict[Term, str] = {}
    bindings = []
    for term in subterms(root):
        text = _node(term, [names[arg] for arg in term.args])
        if term.args and term is not root:
            names[term] = f"t{term.serial}"
            bindings.append(f"(let (({names[term]} {text})) ")
        else:
            names[term] = text
    return "".join(bindings) + names[root] + ")" * len(bindings)


def axiom(body: Term, cue: Cue) -> str:
    """Terms have no binders, so binding a variable's name here binds just that variable."""
    if not cue.variables:
        return formula(body)
    bound = "".join(f"({formula(each)} {sort_name(each.sort)})" for each in cue.variables)
    patterns = "".join(f" :pattern ({' '.join(map(formula, each))})" for each in cue.triggers)
    return f"(forall ({bound}) (! {formula(body)} :weight {cue.weight:d}{patterns}))"


def symbols(*roots: Term) -> list[Term]:
    """One subterm for each variable, function and sort that the terms need declared."""
    parts = subterms(*roots)
    keys = [
        each.head if isinstance(each.head, Variable | Function) else each.sort for each in parts
    ]
    return list(dict(zip(keys, parts, strict=True)).values())


def _node(term: Term, args: list[str]) -> str:
    head = term.head
    if isinstance(head, Literal):
        if term.sort is BOOL:
            return "true" if head.value else "false"
        digits = format_integer(abs(head.value))
        return digits if head.value >= 0 else f"(- {digits})"
    if head is Operator.ITE:
        return _connective(term, *args)
    if head is Operator.DIV or head is Operator.MOD:
        # SMT-LIB's division is Euclidean, and agrees with truncation if the dividend is positive.
        name, (left, right) = "div" if head is Operator.DIV else "mod", args
        return f"(ite (>= {left} 0) ({name} {left} {right}) (- ({name} (- {left}) {right})))"
    if isinstance(head, Operator):
        name = head.value
    elif isinstance(head, Tester):
        name = f"(_ is {symbol_name(head.constructor)})"
    else:
        name = symbol_name(head)
    return f"({name} {' '.join(args)})" if args else name


def _connective(term: Term, condition: str, then: str, otherwise: str) -> str:
    _, first, second = term.args
    if first is FALSE:
        return f"(not {condition})" if second is TRUE else f"(and (not {condition}) {otherwise})"
    if first is TRUE:
        return f"(or {condition} {otherwise})"
    if second is FALSE:
        return f"(and {condition} {then})"
    if second is TRUE:
        return f"(=> {condition} {then})"
    return f"(ite {condition} {then} {otherwise})"


def parse(text: str) -> list[Expression]:
    """The S-expressions in a reply."""
    stack: list[list[Expression]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        elif token == ")":
            finished = stack.pop()
            stack[-1].append(finished)
        else:
            stack[-1].append(token)
    return stack[0]


def value(expression: Expression, sort: Sort, bound: dict[str, Expression] | None = None) -> Term:
    """A value of a model, as a term of literals and constructors."""
    bound = {} if bound is None else bound
    match expression:
        case str(name) if name in bound:
            return value(bound[name], sort, bound)
        case ["let", list(bindings), body]:
            # Z3 gives every binding in one value a name of its own, so scopes can be merged.
            bound.update((str(binding[0]), binding[1]) for binding in bindings)
            return value(body, sort, bound)
        case "true" | "false":
            return boolean(expression == "true")
        case str(digits) if digits.isdigit():
            return integer(parse_integer(digits))
        case ["-", str(digits)] if digits.isdigit():
            return integer(-parse_integer(digits))
    head, *parts = [expression] if isinstance(expression, str) else expression
    for constructor in sort.constructors:
        if symbol_name(constructor) == head:
            fields = zip(parts, constructor.selectors, strict=True)
            return apply(constructor, *[value(part, field.sort, bound) for part, field in fields])
    raise SortError(f"{expression} is not a value of the sort {sort}")
