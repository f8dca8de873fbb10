"""Facts written as SMT-LIB, and models read from it."""

from __future__ import annotations

from collections.abc import Sequence

from bluejay.smt.terms import Fact, Term
from bluejay.syntax.integers import format_integer, parse_integer

# SMT-LIB's division is Euclidean. Bluejay's truncates.
PREAMBLE = """\
(define-fun quot ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))
(define-fun rest ((a Int) (b Int)) Int (ite (>= a 0) (mod a b) (- (mod (- a) b))))
"""

_FUNCTIONS = {"*": "*", "/": "quot", "%": "rest", "<=": "<=", "==": "="}
_LONGEST_INLINE = 200


def assertions(facts: Sequence[Fact], ordered: Sequence[Term]) -> tuple[str, list[str]]:
    """Commands that assert the facts, whose `subterms` are given, and their variables' names."""
    lines: list[str] = []
    names: list[str] = []
    written: dict[Term, str] = {}
    for term in ordered:
        if term.op in ("int", "bool"):
            text = f"x{term.args[0]}"
            names.append(text)
            lines.append(f"(declare-const {text} {term.op.title()})")
        else:
            text = _compound(term, written)
            if len(text) > _LONGEST_INLINE:
                # Named, so that a term used twice is not written out twice.
                sort = "Int" if term.op in ("sum", "*", "/", "%") else "Bool"
                lines.append(f"(declare-const t{term.serial} {sort})")
                lines.append(f"(assert (= t{term.serial} {text}))")
                text = f"t{term.serial}"
        written[term] = text
    lines.extend(f"(assert {_signed(written[term], truth)})" for term, truth in facts)
    return "\n".join(lines), names


def read_model(reply: str) -> dict[int, int]:
    """The values in a reply to `get-value`, by variable number."""
    model: dict[int, int] = {}
    number, sign = 0, 1
    for word in reply.replace("(", " ").replace(")", " ").split():
        if word[0] == "x":
            number, sign = int(word[1:]), 1
        elif word == "-":
            sign = -1
        elif word in ("true", "false"):
            model[number] = word == "true"
        else:
            model[number] = sign * parse_integer(word)
    return model


def _compound(term: Term, written: dict[Term, str]) -> str:
    op, args = term.op, term.args
    if op in ("<=", "=="):
        operands = [written[args[0]], _numeral(args[1])]
    elif op == "sum":
        operands = [
            written[atom] if weight == 1 else f"(* {_numeral(weight)} {written[atom]})"
            for atom, weight in args
        ]
        return operands[0] if len(operands) == 1 else f"(+ {' '.join(operands)})"
    elif op in ("and", "or", "xor"):
        operands = [_signed(written[part], positive) for part, positive in args]
    else:
        operands = [_shifted(written.get(part), offset) for part, offset in args]
    return f"({_FUNCTIONS.get(op, op)} {' '.join(operands)})"


def _shifted(text: str | None, offset: int) -> str:
    if text is None:
        return _numeral(offset)
    return f"(+ {text} {_numeral(offset)})" if offset else text


def _signed(text: str, positive: bool) -> str:
    return text if positive else f"(not {text})"


def _numeral(number: int) -> str:
    return format_integer(number) if number >= 0 else f"(- {format_integer(-number)})"
