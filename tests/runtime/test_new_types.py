"""Strings, tuples, structural equality, unions, intersections and subtypes, rule by rule."""

import pytest

import bluejay

RIGHT = {
    "strings are ordered by code point": """
        let _ = assert ("ab" < "b" && "" < "a" && "a" <= "a" && "Z" < "a" && "é" > "z")
    """,
    "a string equals itself": 'let f (s : string) : unit = assert (s == s && s ^ "" == s)',
    "a generated character is one": "let f (c : char) : { d : char | d >= 0 } = c",
    "a tuple is generated and wrapped part by part": """
        let f (p : { a : int } * bool) : int * { a : int } = let (r, _) = p in (r.a, r)
    """,
    "a named pair nests": "let pair = int * int let t : pair * bool = ((1, 2), true)",
    "`=` stops at the first difference": """
        let _ = assert (not ((1, fun x -> x) = (2, fun x -> x)) && not ([1] = [1; 2]))
    """,
    "a list of data equals itself": "let f (l : list (int * string)) : unit = assert (l = l)",
    "an update copies": """
        let f (r : { a : int; b : int }) : unit = assert ({ r with a = 0 }.b == r.b)
    """,
    "a union takes either part": """
        let f (n : int | n <> 0) : { m : int | m > 0 } || { m : int | m < 0 } = n
    """,
    "a union may be recursive": """
        let nest = mu nest. int || list nest
        let f (x : nest) : nest = [x; 1]
    """,
    "an error in a function fails one part of a union": """
        let f : (int -> int) || (unit -> bool) = fun x -> match x with () -> true end
    """,
    "a union wraps by the part that a value passes": """
        let r : { a : bool } || { b : int } = { a = 1; b = 2 }
        let _ = assert (r = { b = 2 })
    """,
    "an intersection of records has the fields of both": """
        let f (r : { a : int } & { b : { c : int } } & { b : { d : int } }) : int =
          r.a + r.b.c + r.b.d
    """,
    "so does one of signatures": """
        let f (m : sig val t : type val x : t end & sig val n : int end) : int = m.n
    """,
    "an intersection of data passes both": """
        let f (n : { m : int | m > 0 } & { m : int | m < 2 }) : unit = assert (n == 1)
    """,
    "overlapping functions keep every promise that applies": """
        let f (g : (int -> { r : int | r > 0 }) & ({ n : int | n > 5 } -> { r : int | r < 2 }))
          : unit = assert (g 6 == 1)
    """,
    "a subtype is usable as its bound": "let f (type a <: int) (x : a) : a = x + 0",
    "an update that changes nothing stays in a subtype": """
        let f (type a <: { n : int }) (x : a) : a = { x with n = x.n }
    """,
    "a wrapper hides a subtype's extra field in a list": """
        let rows = list { n : int }
        let f (type a <: rows) (l : a) : int =
          let plain : rows = l in match plain with [] -> 0 | { n = v } :: _ -> v end
    """,
}

WRONG = {
    "one string in particular": ('let f (s : string) : unit = assert (s <> "ok")', "assertion"),
    "a string is no integer": ('let _ = "1" == 1', "wrong-operand"),
    "`^` needs strings": ('let _ = "a" ^ 1', "wrong-operand"),
    "a surrogate is no character": ("let c : char = 55296", "wrong-type"),
    "a tuple has one width": ("let t : int * int = (1, 2, 3)", "wrong-type"),
    "a tuple is no record": ("let t : {:} = (1, 2)", "wrong-type"),
    "`=` needs one kind": ("let _ = [1] = [true]", "wrong-operand"),
    "and the same fields": ("let _ = { a = 1 } = { a = 1; b = 2 }", "wrong-operand"),
    "a list of functions does not equal itself": (
        "let f (l : list (int -> int)) : bool = l = l",
        "wrong-operand",
    ),
    "an update adds no field": ("let r = { { a = 1 } with b = 2 }", "missing-field"),
    "a value may be in no part of a union": (
        "let f (n : int) : { m : int | m > 0 } || { m : int | m < 0 } = n",
        "wrong-type",
    ),
    "a list may leave the first part of a union late": (
        """let starts_low l = match l with [] -> false | x :: _ -> x <= 0 end
           let f (l : list int) : list { x : int | x > 0 } || { list int | starts_low } = l""",
        "wrong-type",
    ),
    "a check that a union caught is made again": (
        """let step = int -> int
           let f : step || step = fun _ -> true""",
        "wrong-type",
    ),
    "an error in a predicate is no failure of a part": (
        "let n : { m : int | 1 / m > 0 } || int = 0",
        "division-by-zero",
    ),
    "a function of an unknown part must be called within all": (
        """let f : (int -> int) || ({ n : int | n > 0 } -> int) = fun n -> 0
           let _ = f 0""",
        "wrong-argument",
    ),
    "an intersection hides what no part lists": (
        "let r : { a : int } & { b : int } = { a = 1; b = 2; c = 3 } let _ = r.c",
        "missing-field",
    ),
    "an argument must be in some domain": (
        "let f (g : ({ n : int | n > 0 } -> int) & ({ n : int | n > 5 } -> int)) : int = g 0",
        "wrong-argument",
    ),
    "a subtype has only the members that it gave": (
        "let f (type a <: int) (x : a) : a = x + 1",
        "wrong-type",
    ),
    "an update may leave a subtype": (
        "let f (type a <: { n : int }) (x : a) : a = { x with n = 0 }",
        "wrong-type",
    ),
    "a type argument must be within the bound": (
        "let f (type a <: int) (x : a) : a = x let _ = f bool",
        "wrong-argument",
    ),
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_program_is_proved(name):
    result = bluejay.check(RIGHT[name], engine="concolic", timeout=60)
    assert (result.verdict, result.diagnostics) == ("proved", ())


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_program_has_one_error(name):
    program, code = WRONG[name]
    result = bluejay.check(program, engine="concolic", timeout=60)
    assert [(each.severity, each.code) for each in result.diagnostics] == [("error", code)]


def test_a_string_that_grows_without_end_stops_at_the_limit():
    result = bluejay.run('let rec grow s = grow (s ^ s) let _ = grow "ab"')
    assert result.status == "stopped"
    assert "characters" in result.diagnostic.message
