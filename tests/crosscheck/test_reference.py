"""The reference interpreter against the language page, since all else is held to it."""

import pytest

from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse
from tools.crosscheck.reference.search import Finding, Search, declarations

SAME = "let f (same : top --> bool) : unit ="
HAS_Q = "{ v : { p : int } | match v with { q = _; _ } -> true | _ -> false end }"

# Each is a program that has an error, and a change after which no run has one.
NEAR_MISSES = {
    "division truncates": ("let x = assert (-7 / 2 == -4)", "-4", "-3"),
    "a remainder has the left sign": ("let x = assert (-7 % 2 == 1)", "== 1", "== -1"),
    "a boolean is no integer": ("let x : int = true", "true", "1"),
    "&& skips its right side": ("let x = true && 1", "true", "false"),
    "a function is tried on each argument": (
        "let f (b : bool) : unit = assert b",
        "assert b",
        "()",
    ),
    "a precondition discards": ("let f (b : bool | true) : unit = assert b", "true", "b"),
    "an empty type discards": ("let f (x : unit) : int = true", "unit", "bottom"),
    "a wrapper checks the argument": (
        "let f (b : bool | b) : int = 1 let x = f false",
        "false",
        "true",
    ),
    "a wrapper hides fields": ("let r : { p : int } = { p = 1; q = 2 } let x = r.q", "r.q", "r.p"),
    "a second wrapper hides them from the first": (
        f"let t = {HAS_Q} -> int let f : t = fun _ -> 0 let g : t = f let x = g {{ p = 0; q = 0 }}",
        "x = g",
        "x = f",
    ),
    "a check that discards hides nothing": (
        "let x = let y : { v : int | let _ = assume false in true } = 0 in assert false",
        "assert false",
        "y",
    ),
    "a predicate reads no input": ("let x : { v : int | input > 0 || true } = 0", "input", "v"),
    "a `->` function answers anew": (
        "let f (g : unit -> bool) : unit = assert (g () == g ())",
        "->",
        "-->",
    ),
    "a `-->` function draws nothing": (
        "let f (g : unit -> bool) : unit --> bool = fun _ -> g ()",
        "g ()",
        "true",
    ),
    "functions are equal up to names": (
        f"{SAME} assert (same (fun a b -> a) == same (fun c d -> d))",
        "-> d",
        "-> c",
    ),
    "a wrapper that hides fields is part of a function": (
        f"{SAME} let g x = 0 in let h : {{:}} -> int = g in assert (same g == same h)",
        "{:}",
        "unit",
    ),
    "a polymorphic function returns what it is given": (
        "let f (g : (a : type) -> a -> a -> a) : unit = assert (g bool true false)",
        "false",
        "true",
    ),
    "a functor gets values through an alias": (
        (
            "let f (g : (M : sig val t : type val s = `A of t | `B val p : s end) -> M.t) : bool ="
            " g (struct let t = unit let s = `A of t | `B let p = `A () end)"
        ),
        "p = `A",
        "p = `B",
    ),
    "a module's types see its members wrapped": (
        (
            "let M : sig val p : {:} val q : match p with { a; _ } -> top | _ -> {:} end end ="
            " struct let p = { a = 1 } let q = p end let x = M.q.a"
        ),
        "M.q.a",
        "M.q",
    ),
    "a singletype is checked both ways": (
        "let t : singletype bool = { b : bool | b }",
        "| b",
        "| true",
    ),
    "an opaque value cannot be matched": (
        "let f (x : top) : int = match x with _ -> 0 end",
        "top",
        "unit",
    ),
    "`=` stops at the first difference": ("let x = (1, 2) = (1, true)", "(1, t", "(0, t"),
    "patterns nest": ("let x = match [(1, `A)] with [(0, _) | (_, `B)] -> 0 end", "`B", "`A"),
    "a union fails only if both parts do": (
        "let f : (bool -> int) || (bool -> unit) = fun b -> b",
        "unit",
        "bool",
    ),
    "overlapping parts all apply": (
        "let t = { b : bool | b } let f (g : (bool -> bool) & (t -> t)) : t = g false",
        "g false",
        "g true",
    ),
    "a rebuilt record is not in a subtype": (
        "let f (type a <: { p : bool }) (x : a) : a = { p = x.p }",
        "{ p = x.p }",
        "x",
    ),
}


def last_declaration(text):
    program = parse(decode(text))
    return Search(program, len(declarations(program)) - 1)


@pytest.mark.parametrize("rule", NEAR_MISSES)
def test_a_rule_of_the_language(rule):
    text, old, new = NEAR_MISSES[rule]
    assert last_declaration(text).enumerate(20_000) is Finding.ERROR
    mended = last_declaration(text.replace(old, new)).enumerate(20_000)
    # A subtype's hidden field is an integer, so its runs cannot all be tried.
    assert mended is (Finding.BOUNDED if "<:" in text else Finding.NO_ERROR)


@pytest.mark.parametrize(
    "text",
    [
        "let f (n : int) : unit = assert (n <> 1000)",
        "let f (l : list unit) : unit = ()",
        "let rec spin x = spin x let y = spin 0",
    ],
)
def test_runs_that_were_not_all_tried_are_not_called_free_of_errors(text):
    assert last_declaration(text).enumerate(4000) is Finding.BOUNDED


def test_an_error_above_a_declaration_is_not_its_own():
    assert last_declaration("let x = 1 / 0 let y = 1").enumerate(100) is Finding.EARLIER_ERROR


def test_a_counterexample_leads_to_an_error_beyond_the_bounds():
    text = 'let f (l : list (int * string)) : unit = assert (not (l = [(-71, "q"); (905, "\\n")]))'
    assert last_declaration(text).sample(4000, hint="") is Finding.BOUNDED
    hint = 'f [(-71, "q"); (905, "\\n")]'
    assert last_declaration(text).sample(4000, hint) is Finding.ERROR


def test_an_error_behind_many_checks_that_never_end_is_reached():
    checks = "let g : int -> int = spin in " * 30
    text = f"let rec spin x = spin x let y = {checks} let n : int = true in n"
    assert last_declaration(text).sample(200_000, hint="") is Finding.ERROR


def test_an_error_at_the_bottom_of_a_deep_recursion_is_reached():
    text = "let rec down n = if n == 0 then 1 / n else 1 + down (n - 1) let y = down 4000"
    assert last_declaration(text).enumerate(400_000) is Finding.ERROR
