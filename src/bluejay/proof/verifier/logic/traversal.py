"""Walks over terms. Each visits a shared subterm once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from bluejay.proof.verifier.logic.terms import (
    FALSE,
    TRUE,
    Function,
    Operator,
    Term,
    apply,
    equal,
    implies,
    ite,
    negation,
)

Substitution = Mapping[Term, Term]


def subterms(*roots: Term) -> list[Term]:
    """Every subterm, each after its own subterms, from left to right."""
    found: dict[Term, None] = {}
    pending = [(root, False) for root in reversed(roots)]
    while pending:
        term, expanded = pending.pop()
        if term in found:
            continue
        if expanded or not term.args:
            found[term] = None
        else:
            pending.append((term, True))
            pending += [(arg, False) for arg in reversed(term.args)]
    return list(found)


def substitute(term: Term, substitution: Substitution) -> Term:
    """Replaces the given subterms all at once, and simplifies what that changes."""
    done = dict(substitution)

    def visit(term: Term) -> Term:
        result = done.get(term)
        if result is None:
            args = term.args
            if not args:
                return term
            if term.head is not Operator.ITE:
                result = apply(term.head, *[visit(arg) for arg in args])
            elif (condition := visit(args[0])) is TRUE:
                result = visit(args[1])
            elif condition is FALSE:
                result = visit(args[2])
            else:
                result = ite(condition, visit(args[1]), visit(args[2]))
            done[term] = result
        return result

    return visit(term)


def guarded_calls(root: Term) -> list[tuple[Term, Term]]:
    """Each call, outermost first, with the condition under which the root's value needs it."""
    terms = subterms(root)
    calling: set[Term] = set()
    for term in terms:
        if isinstance(term.head, Function) or not calling.isdisjoint(term.args):
            calling.add(term)
    guards = {root: TRUE}
    calls = []
    for term in reversed(terms):
        if term not in calling:
            continue
        guard = guards[term]
        if isinstance(term.head, Function):
            calls.append((term, guard))
        for position, arg in enumerate(term.args):
            if arg in calling:
                here = guard
                if term.head is Operator.ITE and position:
                    branch = term.args[0] if position == 1 else negation(term.args[0])
                    here = ite(guard, branch, FALSE)
                guards[arg] = ite(guards.get(arg, FALSE), TRUE, here)
    return calls


def functions_in(*roots: Term) -> list[Function]:
    heads = (term.head for term in subterms(*roots))
    return list(dict.fromkeys(head for head in heads if isinstance(head, Function)))


def reachable_functions(roots: Iterable[Term]) -> list[Function]:
    """The functions in the terms, then those in their definitions, and so on."""
    found = functions_in(*roots)
    known = set(found)
    for function in found:
        if function.body is not None:
            new = [f for f in functions_in(function.body, function.domain) if f not in known]
            known.update(new)
            found += new
    return found


def unfolding(call: Term) -> Term:
    """What the definition of its function says of a call. This is true for any arguments."""
    function = call.head
    if not isinstance(function, Function) or function.body is None:
        return TRUE
    arguments = dict(zip(function.parameters, call.args, strict=True))
    body = substitute(function.body, arguments)
    return implies(substitute(function.domain, arguments), equal(call, body))
