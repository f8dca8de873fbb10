import pytest

import bluejay

WARNED = {
    "let f (x : int | x > 3 && x < 4) : bool = x": "vacuous",
    "let f (dep a : int | a < 0) (b : int | b > 0 && b < a) : bool = b": "vacuous",
    "let f (x : mu t. { next : t }) : bool = 0": "vacuous",
    "let f (x : int) : bool = let _ = assume (x > x) in x": "vacuous",
    "let x : bool = let _ = assume false in 0": "vacuous",
    "let rec f (n : int | n > 0 && n < 0) : int = f (n - 1)": "vacuous",
    "let M : sig val f : bottom -> int end = struct let f x = true end": "vacuous",
    "let outer x = let inner (y : int) : bool = y in x": "never-checked",
    "let f (x : int) : int = if x > x then (let g (y : int) : bool = y in 0) else 1": (
        "never-checked"
    ),
    "let f (x : int) : int = if x > x then typo else 1": "unreached-unbound",
    "let half x = x / 0 + true": "unreached-function",
    "let rec spin x = spin x let alias = spin let f (x : int) : int = x": "unreached-function",
    "let M : sig val f : int -> int end = struct let g x = x let f x = x end": "unreached-function",
    "let top_n = 9 let f (top_n : int) (n : int) : { r : int | r <= top_n } = 9": "forgotten-dep",
    "let f (k : int) : int = let g (k : int) (n : int | n > k) : int = n in 0": "forgotten-dep",
}

CLEAN = [
    "let option a = `None | `Some of a let below k = { n : int | n < k } let x : int = 1",
    "let even n = n % 2 == 0 let f (n : int) : { int | even } = 2 * n",
    "let double n = 2 * n let _ = assert (double 2 == 4)",
    "let M : sig val f : int -> int end = struct let g x = x let f x = g x end",
    "let M = struct let g x = x end let f (x : int) : int = M.g x",
    "let point = { x : int } let f (point : point) : point = point",
    "let n = 9 let f (dep n : int) : { r : int | r == n } = n",
    "let n = 9 let f (n : int) : { n : int | n == 0 } = 0",
    "let f (x : int) : int = if x > 0 then x else let _ = assume false in true",
    "let outer x = let inner (y : int) : int = y in inner x let f (x : int) : int = outer x",
    "let f (v : | `A of int | `B of bottom) : int = match v with `A n -> n end",
]


@pytest.mark.parametrize("program", WARNED)
def test_a_hollow_proof_is_warned_of(program):
    result = bluejay.check(program, timeout=30)
    assert result.verdict == "proved"
    assert [(each.severity, each.code) for each in result.diagnostics] == [
        ("warning", WARNED[program])
    ]


@pytest.mark.parametrize("program", CLEAN)
def test_a_real_proof_is_not(program):
    result = bluejay.check(program, timeout=30)
    assert (result.verdict, result.diagnostics) == ("proved", ())


def test_an_unbound_name_that_is_reached_is_an_error_and_no_warning():
    diagnostics = bluejay.check("let helper x = typo let y = helper 0").diagnostics
    assert [each.code for each in diagnostics] == ["unbound-name"]
