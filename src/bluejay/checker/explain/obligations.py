"""What the verifier lacks for a proof, in the user's terms."""

from __future__ import annotations

from typing import TYPE_CHECKING, assert_never

from bluejay.checker.explain.rejection import on_line
from bluejay.proof.verifier.logic.sorts import BOOL, Constructor, Form
from bluejay.proof.verifier.logic.terms import Literal, Term
from bluejay.proof.verifier.translate.declines import Declined, Limit
from bluejay.proof.verifier.translate.drafts import Duty, Place
from bluejay.syntax.integers import format_integer

if TYPE_CHECKING:
    from bluejay.proof.verifier.setbacks import Stuck
    from bluejay.syntax.source import Source
    from bluejay.syntax.tree import Node

_LONGEST_CODE = 70
_LONGEST_VALUE = 60
_MOST_NAMES = 3

_LIMITS = {
    Limit.MIXED_KINDS: "a value that may be of the wrong kind, or of several",
    Limit.RECORD_WIDTH: "a record or a module with more or fewer fields than are asked for",
    Limit.FUNCTION_AS_DATA: "a function or a type that is used as data",
    Limit.COMPUTED_TYPE: "a type that is chosen as the program runs",
    Limit.TYPE_ARGUMENT: "a type argument that holds functions",
    Limit.FRESH_TYPE: "an abstract type that is made anew in each call",
    Limit.SELF_REFERENCE: "a type that mentions the function that it describes",
    Limit.GROWING_RECURSION: "a recursion that builds ever larger functions or types",
    Limit.INTERSECTION: "an intersection",
    Limit.UNION: "a union",
    Limit.SUBTYPE: "a `subtype`",
    Limit.UNBOUND: "a name that is not defined",
    Limit.TOO_LARGE: "this much code with no types on its functions",
}


def declined(source: Source, why: Declined) -> str:
    return f"the verifier does not handle {_LIMITS[why.limit]}{on_line(source, why.where)}"


def unproved(source: Source, stuck: Stuck) -> str:
    """The obligation; then values for which it does not follow, and what to strengthen."""
    opening = f"no proof {'' if stuck.is_hard else 'yet '}that {_obligation(source, stuck.place)}"
    given = ", ".join(f"{name} = {_value(value)}" for name, value in stuck.arguments)
    when = f" when {given}" if given else ""
    if stuck.suspect is not None:
        call, result = stuck.suspect
        return (
            f"{opening}: {_code(source, call.where)} might return `{_value(result)}`{when}, "
            f"for all its type says, so strengthen the type of `{call.callee}` "
            "or state a law about it"
        )
    if stuck.has_example:
        return f"{opening}: it does not follow{when}"
    if stuck.functions and stuck.is_hard:
        names = " and ".join(f"`{name}`" for name in stuck.functions[:_MOST_NAMES])
        return f"{opening}: a law about {names} may be what is missing"
    return opening


def _obligation(source: Source, place: Place) -> str:
    code, line = _code(source, place.where), on_line(source, place.where)
    written = _code(source, place.written)
    match place.duty:
        case Duty.ASSERTION:
            return f"{code}{line} never fails"
        case Duty.DIVISOR:
            return f"the divisor {code}{line} is never 0"
        case Duty.MATCH:
            return f"some pattern of the `match`{line} always fits"
        case Duty.ARGUMENT:
            return f"{code}{line} gives `{place.name}` an argument of type {written}"
        case Duty.ANNOTATION:
            return f"`{place.name}`{line} has the type {written}"
        case Duty.RESULT:
            return f"the result of `{place.name}`{line} has the type {written}"
        case Duty.HELPER:
            return f"the recursion in {code}{line} never fails"
        case Duty.CODE_POINTS:
            return f"{code}{line} makes a string of characters alone"
        case Duty.TERMINATION:
            return f"the code in the type of {code}{line} always returns"
        case Duty.PURITY:
            return f"{code}{line} never draws a value where that is forbidden"
        case _:
            assert_never(place.duty)


def _code(source: Source, node: Node | None) -> str:
    if node is None:
        return "the code"
    return f"`{_shortened(' '.join(source.text_of(node.span).split()), _LONGEST_CODE)}`"


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 3]}..."


def _value(term: Term) -> str:
    return _shortened(_written(term, _LONGEST_VALUE), _LONGEST_VALUE)


def _written(term: Term, depth: int) -> str:
    head = term.head
    if isinstance(head, Literal):
        return str(head.value).lower() if term.sort is BOOL else format_integer(head.value)
    if not isinstance(head, Constructor) or head.form is Form.OTHER or term.size > 1000 * depth:
        return "_"
    if head.form is Form.NIL or head.form is Form.CONS:
        items: list[str] = []
        while term.args and len(items) < depth:
            items.append(_written(term.args[0], depth - 1))
            term = term.args[1]
        return f"[{'; '.join(items)}]"
    parts = [_written(arg, depth - 1) for arg in term.args]
    if head.form is Form.VARIANT:
        is_compound = parts[0][0] in "`-"
        return f"`{head.name} ({parts[0]})" if is_compound else f"`{head.name} {parts[0]}"
    labels = [selector.name for selector in head.selectors]
    if head.form is Form.UNIT or (labels and labels[0].isdigit()):
        return f"({', '.join(parts)})"
    return f"{{ {'; '.join(map(' = '.join, zip(labels, parts, strict=True)))} }}"
