"""Reads the formulas of Z3's model as terms."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce

from bluejay.proof.verifier.horn.clauses import Solution
from bluejay.proof.verifier.logic.smtlib import Expression, symbol_name
from bluejay.proof.verifier.logic.terms import (
    TRUE,
    Function,
    Operator,
    Term,
    apply,
    boolean,
    conjunction,
    disjunction,
    equal,
    implies,
    integer,
    ite,
    negation,
)
from bluejay.syntax.integers import parse_integer


class UnreadableModel(Exception):
    """It has a quantifier, or another form that terms lack."""


def read_solution(model: list[Expression], predicates: list[Function]) -> Solution:
    """Z3 leaves out a predicate that nothing depends on, and that one may as well be true."""
    named = {symbol_name(predicate): predicate for predicate in predicates}
    solution = dict.fromkeys(predicates, TRUE)
    for definition in model:
        match definition:
            case ["define-fun", str(name), list(parameters), "Bool", body] if name in named:
                names = [str(parameter[0]) for parameter in parameters]
                bound = dict(zip(names, named[name].parameters, strict=True))
                solution[named[name]] = read_formula(body, bound)
    return solution


def read_formula(expression: Expression, bound: Mapping[str, Term]) -> Term:
    match expression:
        case "true" | "false":
            return boolean(expression == "true")
        case str(name) if name in bound:
            return bound[name]
        case str(digits) if digits.isdigit():
            return integer(parse_integer(digits))
        case ["let", list(bindings), body]:
            inner = {str(binding[0]): read_formula(binding[1], bound) for binding in bindings}
            return read_formula(body, {**bound, **inner})
        case ["!", body, *_]:
            return read_formula(body, bound)
        case [str(name), *operands] if name not in ("exists", "forall"):
            return _operation(name, [read_formula(operand, bound) for operand in operands])
    raise UnreadableModel


def _operation(name: str, operands: list[Term]) -> Term:
    match name, operands:
        case "and", _:
            return conjunction(operands)
        case "or", _:
            return disjunction(operands)
        case "not", [operand]:
            return negation(operand)
        case "=>", [premise, conclusion]:
            return implies(premise, conclusion)
        case "ite", [condition, then, otherwise]:
            return ite(condition, then, otherwise)
        case "=", [left, right]:
            return equal(left, right)
        case "-", [operand]:
            return apply(Operator.SUB, integer(0), operand)
        case "+" | "-" | "*" | "<" | "<=", [_, _, *_]:
            return reduce(lambda left, right: apply(Operator(name), left, right), operands)
        case ">" | ">=", [left, right]:
            return apply(Operator.LT if name == ">" else Operator.LE, right, left)
        case "mod", [left, right]:
            return _modulo(left, right)
        case "div", [left, right]:
            return apply(Operator.DIV, apply(Operator.SUB, left, _modulo(left, right)), right)
    raise UnreadableModel


def _modulo(left: Term, right: Term) -> Term:
    """SMT-LIB's is never negative. Spacer divides only by positive constants."""
    remainder = apply(Operator.MOD, left, right)
    is_negative = apply(Operator.LT, remainder, integer(0))
    return ite(is_negative, apply(Operator.ADD, remainder, right), remainder)
