"""The forms that bind by a pattern, as plain names and flat matches."""

from __future__ import annotations

from bluejay.syntax import tree
from bluejay.syntax.cursor import Cursor
from bluejay.syntax.lexer import NAME
from bluejay.syntax.patterns import PARAMETER_STARTS, flat, parameter
from bluejay.syntax.surface import Arm, Variable, Written, WrittenMatch
from bluejay.syntax.tree import Expr, Let, Span


def holder(head: Written) -> str:
    """The name for the whole value that a pattern takes apart."""
    if isinstance(head.pattern, Variable):
        return head.pattern.name
    is_bracketed = head.text[0] == "(" and head.pattern.span[0] > head.span[0]
    is_bracketed = head.text == "()" or (is_bracketed and head.pattern.span[1] < head.span[1])
    return head.text if is_bracketed else f"({head.text})"


def match(cursor: Cursor, span: Span, subject: Expr, arms: list[Arm]) -> Expr:
    plain = [(flat(arm.head.pattern), arm.body) for arm in arms if arm.guard is None]
    flat_arms = [(pattern, body) for pattern, body in plain if pattern is not None]
    if len(flat_arms) == len(arms):
        return tree.Match(span, subject, flat_arms)
    return _lowered(cursor, span, span, subject, arms)


def unpack(cursor: Cursor, span: Span, name: str, head: Written, body: Expr) -> Expr:
    """`body`, with the value of `name` taken apart. A misfit is an error at the pattern."""
    return _lowered(cursor, span, head.span, tree.Name(head.span, name), [Arm(head, None, body)])


def _lowered(cursor: Cursor, span: Span, blamed: Span, subject: Expr, arms: list[Arm]) -> Expr:
    from bluejay.syntax.lowering import lower

    code = lower(span, blamed, subject, arms)
    cursor.written[code] = WrittenMatch(subject, arms)
    return code


def members(cursor: Cursor, statement: Let, head: Written) -> list[Let]:
    """`let p = e` in a file or a module: a record of the pattern's names, and then each of them."""
    whole = statement.bindings[0]
    fields: list[tuple[str, Expr]] = [
        (name, tree.Name(span, name)) for name, span in head.variables.items()
    ]
    record = tree.Labelled(head.span, "record", fields)
    value = tree.Block(
        whole.span, [statement], unpack(cursor, whole.span, whole.name, head, record)
    )
    lets = [
        Let(statement.span, False, [tree.Binding(whole.span, whole.name, head.span, None, value)])
    ]
    # Declarations are found by where they start, so these start after the value.
    after = (whole.span[1], whole.span[1])
    for name, span in head.variables.items():
        field = tree.Project(after, tree.Name(after, whole.name), name)
        lets.append(Let(after, False, [tree.Binding(after, name, span, None, field)]))
    return lets


class Parameters:
    """A function's parameters, some of which may be patterns."""

    def __init__(self, names: list[str]) -> None:
        self._names = names
        self._patterns: dict[str, Written] = {}
        self._unpacked: set[str] = set()
        self.variables = list(names)

    def add(self, cursor: Cursor, head: Written) -> None:
        for variable, span in head.variables.items():
            cursor.require_new(variable, self._unpacked, span)
        self.variables += head.variables
        name = holder(head)
        if not isinstance(head.pattern, Variable):
            if name in self._patterns:
                name += f"#{len(self._names)}"
            self._patterns[name] = head
            self._unpacked.update(head.variables)
        self._names.append(name)

    def function(self, cursor: Cursor, span: Span, body: Expr) -> tree.Lambda:
        for name, head in reversed(self._patterns.items()):
            body = unpack(cursor, span, name, head, body)
        return tree.Lambda(span, self._names, body)


def parameters(cursor: Cursor) -> Parameters:
    """Reads one parameter or more, which have no types."""
    if cursor.legacy or cursor.kind not in PARAMETER_STARTS:
        return Parameters(cursor.binders())
    read = Parameters(cursor.binders() if cursor.kind in (NAME, "_") else [])
    while cursor.kind in PARAMETER_STARTS:
        read.add(cursor, parameter(cursor))
    return read
