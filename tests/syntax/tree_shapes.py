"""Comparing trees without their spans."""

from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse
from bluejay.syntax.printer import print_program
from bluejay.syntax.tree import Node, Program

UNCOMPARED = ("name_span", "path_span", "written")


def shape(value):
    if isinstance(value, Node):
        fields = [field for field in value.__slots__ if field not in UNCOMPARED]
        return type(value).__name__, {field: shape(getattr(value, field)) for field in fields}
    if isinstance(value, (list, tuple)):
        return [shape(item) for item in value]
    return repr(value)  # So that `1` and `true` differ.


def print_expr(expr, dialect="current"):
    return print_program(Program(expr.span, dialect, [], expr)).rstrip("\n")


def program(text, dialect=None):
    return parse(decode(text), dialect)


def expression(text, dialect="current"):
    return (
        program(f"let it = {text}" + " in it" * (dialect == "2024"), dialect)
        .statements[0]
        .bindings[0]
        .value
    )
