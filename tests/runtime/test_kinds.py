"""Every kind of value against every operation that works on values of any kind."""

import importlib
import pkgutil

import pytest

import bluejay
from bluejay.runtime.display import Display
from bluejay.runtime.equality import identical
from bluejay.runtime.types.base import Type
from bluejay.runtime.values import NIL, Cons, Structured, reachable
from bluejay.syntax.source import Source

# Each kind: a value, another of that kind, and the type and the pattern that take just that kind.
KINDS = {
    "integer": ("1", "2", "int", "int"),
    "boolean": ("true", "false", "bool", "bool"),
    "unit": ("()", None, "unit", "()"),
    "string": ('"a"', '"b"', "string", "(_ : string)"),
    "list": ("[1]", "[2]", "list int", "_ :: _"),
    "variant": ("`A 1", "`A 2", "`A of int", "`A _"),
    "tuple": ("(1, 2)", "(1, 3)", "int * int", "(_, _)"),
    "record": ("{ a = 1 }", "{ a = 2 }", "{ a : int }", "{ a = _ }"),
    "module": ("struct let a = 1 end", "struct let a = 2 end", "sig val a : int end", None),
    "function": ("fun x -> 1", "fun x -> 2", "int -> int", "fun"),
    "type": ("list int", "list bool", "type", None),
}
DATA = ("integer", "boolean", "unit", "string", "list", "variant", "tuple", "record")

ACCEPTED = {
    "v + v": ("integer",),
    "-v": ("integer",),
    "v * v": ("integer", "type"),
    "v / v": ("integer",),
    "v < v": ("integer", "string"),
    "v == v": ("integer", "boolean", "string"),
    "v <> v": ("integer", "boolean", "string"),
    "v = v": DATA,
    "v ^ v": ("string",),
    "1 :: v": ("list",),
    "not v": ("boolean",),
    "v && v": ("boolean",),
    "v || v": ("boolean", "type"),
    "if v then 0 else 1": ("boolean",),
    "assert v": ("boolean",),
    "v 0": ("function",),
    "v.a": ("record", "module"),
    "{ v with a = 0 }": ("record",),
    "let x : v = [] in x": ("type",),
}


def run(kind, expression):
    return bluejay.run(f"let v = {KINDS[kind][0]}\nlet it = {expression}")


@pytest.mark.parametrize("operation", ACCEPTED)
def test_an_operation_takes_just_its_kinds(operation):
    outcomes = {kind: run(kind, operation).status for kind in KINDS}
    assert outcomes == {k: "finished" if k in ACCEPTED[operation] else "failed" for k in KINDS}


@pytest.mark.parametrize("kind", KINDS)
def test_a_type_and_a_pattern_take_just_their_kind(kind):
    _, _, written, pattern = KINDS[kind]
    uses = [f"let x : {written} = v in 0", f"let x : bottom || ({written}) = v in 0"]
    for use in [*uses, *([f"match v with {pattern} -> 0 end"] if pattern else [])]:
        assert [other for other in KINDS if run(other, use).status == "finished"] == [kind]


@pytest.mark.parametrize("kind", KINDS)
def test_a_deterministic_function_tells_values_apart_by_structure(kind):
    value, other, *_ = KINDS[kind]
    others = [each[0] for name, each in KINDS.items() if name != kind] + [other] * bool(other)
    program = "".join(
        f"let f{index} (k : top --> int) : unit = assert (k ({value}) == k ({right}))\n"
        for index, right in enumerate([value, *others])
    )
    verdicts = [each.verdict for each in bluejay.check(program, timeout=60).declarations]
    assert verdicts == ["proved", *["refuted"] * len(others)]


@pytest.mark.parametrize("kind", KINDS)
def test_a_value_is_shown_as_it_is_written(kind):
    assert run(kind, "v").value == ("<function>" if kind == "function" else KINDS[kind][0])


def test_every_class_of_value_gives_its_parts_its_shape_and_its_text():
    for package in ("bluejay.runtime", "bluejay.proof.induction"):
        for module in pkgutil.walk_packages(
            importlib.import_module(package).__path__, package + "."
        ):
            importlib.import_module(module.name)
    waiting, leaves = [Structured], []
    while waiting:
        kind = waiting.pop()
        waiting += kind.__subclasses__()
        leaves += [] if kind.__subclasses__() else [kind]
    assert len(leaves) > 30
    for kind in leaves:
        for method in ("structure", "outer_shape", "write"):
            assert getattr(kind, method) is not getattr(Structured, method), (kind, method)
        if issubclass(kind, Type) and kind.check is not Type.check:
            assert kind.admits is not Type.admits and kind.shapes is not Type.shapes, kind


@pytest.mark.parametrize(
    "operation",
    [
        lambda: identical(Cons(object(), NIL), Cons(object(), NIL)),
        lambda: list(reachable([Cons(1.5, NIL)])),
        lambda: Display(Source("")).show(Cons("text", NIL)),
    ],
)
def test_an_unknown_kind_is_an_internal_error(operation):
    with pytest.raises(TypeError, match="no kind of Bluejay value"):
        operation()
