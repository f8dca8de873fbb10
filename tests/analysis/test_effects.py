"""The analysis of effects on its own: it names what may happen, and is sure of nothing unseen."""

import pytest

from bluejay.analysis import effects
from bluejay.analysis.effects import Effect
from bluejay.analysis.outline import Outline
from bluejay.runtime.hooks import Hooks
from bluejay.runtime.machine import Machine
from bluejay.runtime.oracle import Oracle
from bluejay.runtime.sites import Site
from bluejay.runtime.toplevel import TopLevel
from bluejay.syntax import tree
from bluejay.syntax.parser import parse
from bluejay.syntax.source import Source

TRAITS = ("INERT", "FLAT", "TRANSPARENT", "WRAPS_QUIETLY", "KEEPS_FIELDS", "FIRST_ORDER")
EVERY = " ".join(TRAITS)

TYPES = {
    "list (`A of int | `B of bool)": EVERY,
    "mu t. `End of unit | `More of t": EVERY,
    "{ a : int }": "INERT FLAT WRAPS_QUIETLY FIRST_ORDER",
    "{ n : int | n > 0 }": "TRANSPARENT WRAPS_QUIETLY KEEPS_FIELDS FIRST_ORDER",
    "int -> int": "INERT WRAPS_QUIETLY KEEPS_FIELDS",
    "(n : int) -> { r : int | r > n }": "WRAPS_QUIETLY KEEPS_FIELDS",
    "int -> (fun t -> { a : t }) int": "WRAPS_QUIETLY",
    "sig val n : int val m : { k : int | k > n } end": "WRAPS_QUIETLY FIRST_ORDER",
    "singletype int": "INERT TRANSPARENT WRAPS_QUIETLY KEEPS_FIELDS FIRST_ORDER",
    "(a : type) -> a -> a": "",
    "sig val t : type val x : t end": "",
    "sig val x : let _ = input in int end": "",
    "mu t. let _ = assume false in int": "",
    "mu t. let rec spin x = spin x in spin 0": "",
    "(mu t n. `Next of t (n + 1)) 0": "",
    "list 3": "",
}

CODE = {
    "fun x -> x + 1": 0,
    "fun _ -> input": Effect.DRAWS,
    "fun r -> match r with { a } -> a end": Effect.SEES_FIELDS,
    "int --> int": Effect.SEES_FIELDS | Effect.COMPARES_FUNCTIONS,
    "{ l : list int | true }": 0,
    "fun t -> { x : t | true }": Effect.TYPES_SEE_DATA,
    "(r : { a : int }) -> { n : int | n > r.a }": Effect.TYPES_SEE_DATA,
    "(r : { a : int }) -> int": 0,
}


def outline_of(program):
    return Outline(parse(Source(program), None))


@pytest.mark.parametrize("written", TYPES)
def test_a_type_has_just_the_traits_that_can_be_shown(written):
    machine = Machine(lambda: None, Hooks(), True)
    machine.begin(Oracle(), Site(), 10_000)
    made = TopLevel(outline_of(f"let it = {written}"), machine).run_all().value
    shown = [name for name in TRAITS if made.has(machine, getattr(effects, name))]
    assert shown == TYPES[written].split()


@pytest.mark.parametrize("code", CODE)
def test_code_has_the_effects_that_are_written_in_it(code):
    assert outline_of(f"let it = {code}").effects.of_program() == CODE[code]


def test_a_run_has_the_effects_of_what_it_needs_and_of_nothing_else():
    outline = outline_of("let a _ = input let b = a let c = 1 let d = [b] let e = c")
    assert [bool(outline.effects_of_run(index)) for index in range(5)] == [1, 1, 0, 1, 0]


@pytest.mark.parametrize(
    ("program", "is_exact"),
    [
        ("let t = { a : int } let r = { a = 1 } let other = { b = 1; c = 2 }", True),
        ("let t = { a : int } let r = { a = 1; b = 2 }", False),
        ("let t = { a : int } let wider = { a : int; b : int }", False),
        ("let s = sig val a : int end let m = struct let a = 1 let b = 2 end", False),
        ("let t = { a : int } & { b : int }", False),
    ],
)
def test_surplus_fields_are_ruled_out_only_where_none_can_be_made(program, is_exact):
    outline = outline_of(program)
    assert outline.effects.has_no_surplus(outline.statements) == is_exact


def test_an_unknown_form_may_do_anything():
    class Novel(tree.Node):
        __slots__ = ()

    analysis = outline_of("let it = 0").effects
    assert analysis.of_code(Novel()) == analysis.of_type(Novel()).effects == Effect.UNKNOWN
