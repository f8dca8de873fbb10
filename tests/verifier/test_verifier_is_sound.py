"""In each program `last` has an error, which the verifier would hide if it lacked a condition."""

import pytest

import bluejay

POSITIVE = "let pos = { r : int | r > 0 }\n"
SPIN = "let rec spin n = if n > 0 then spin n else spin (n + 0)\n"
SLOW_ZERO = "let rec zero n = if n <= 0 then 0 else zero (n - 1)\n"
"""A call of it hides from the verifier that an obligation is false, so it does not stop early."""
REACHES = """
    let rec reaches n = if n <= 0 then false else n == 1 || reaches (n - 1)
    let rec also n = if n <= 0 then false else n == 1 || also (n - 1) || n > 5
    let law = { ok : bool | ok }
"""
FALSE_BELOW_ZERO = "let last (x : int) : law = let _ = earlier 6 in x >= -100 || also x"
"""The call sees to it that the law `earlier` is settled first."""

TRAPS = {
    "a local type calls the function that is being proved": POSITIVE
    + "let rec last (x : int) : pos = let _ : { u : unit | last 0 > 0 } = () in 0",
    "a callee's precondition calls it": POSITIVE
    + """
        let tried (g : int --> int | g 0 > 0) : int = 0
        let rec last (x : int) : pos = tried last
    """,
    "a helper that a type calls has captured it": POSITIVE
    + """
        let rec last (x : int) : pos =
          let rec ask n = if n <= 0 then last 0 > 0 else ask (n - 1) in
          let _ : { u : unit | ask 0 } = () in 0
    """,
    "a law calls another in one branch only": REACHES
    + """
        let step (dep x : int | x > 0) : { u : unit | reaches x } = ()
        let earlier (x : int) : law =
          if x > 0 then (let _ = step x in true) else not (reaches x) || also x
    """
    + FALSE_BELOW_ZERO,
    "a law's precondition is what a callee later promises": REACHES
    + """
        let keep (dep x : int | reaches x) : { u : unit | reaches x } = ()
        let earlier (x : int | reaches x) : law = let _ = keep x in also x
    """
    + FALSE_BELOW_ZERO,
    "an earlier law is false": REACHES
    + """
        let wish (x : int) : law = also x
        let last (x : int) : law = x >= -100 || also x
    """,
    "an earlier law holds only under its precondition": REACHES
    + "let earlier (x : int | x > 5) : law = also x\n"
    + FALSE_BELOW_ZERO,
    "a string and its code points are two arguments": """
        let last (weigh : top --> int) : unit = assert (weigh "a" == weigh [97])
    """,
    "a callee's callee breaks a type that stood in for it": POSITIVE
    + """
        let zero (x : top) : pos = 0
        let relay (n : int) : int = zero n
        let other (b : bool) : int = zero b
        let last (n : int) : pos = relay n
    """,
    "a callee breaks its type": POSITIVE
    + """
        let zero (n : int) : pos = 0
        let last (n : int) : pos = zero n
    """,
    "a callee fails": """
        let risky (n : int) : int = 10 / n
        let last (n : int) : int = risky n
    """,
    "a helper calls a callee that fails": """
        let risky (n : int) : int = 10 / n
        let rec again n = if n <= 0 then risky n else again (n - 1)
        let last (n : int) : int = again n
    """,
    "a helper fails": """
        let rec again n = if n <= 0 then 10 / n else again (n - 1)
        let last (n : int) : int = again n
    """,
    "a returned function breaks its type": POSITIVE
    + """
        let make (n : int) : (int -> pos) = let m = n in fun _ -> 0
        let last (n : int) : pos = make n n
    """,
    "a function that is passed on breaks its type": POSITIVE
    + """
        let step = int -> pos
        let zero : step = fun _ -> 0
        let use (f : step) : pos = f 1
        let last (n : int) : pos = use zero
    """,
    "a looping function's equation is inconsistent": SLOW_ZERO
    + """
        let rec more n = if n > 0 then 1 + more n else 0
        let last (n : int) : unit = assert (zero 24 + (if n > 0 then more 1 else 0) == 5)
    """,
    "a function falls for ever": """
        let rec fall n = if n == 0 then true else fall (n - 1) && false
        let f (dep n : int) : { r : int | fall n || true } = 0
        let rec odd n = not (odd (n - 1))
        let g (dep n : int) : { r : int | odd n && false } = n
        let last (n : int) : unit = let _ = g n in assert false
    """,
    "a precondition's predicate never ends": SPIN
    + """
        let f (n : int | spin n && false) : int = assert false
        let last (n : int) : int = f n
    """,
    "a type discards": """
        let last (n : int) : unit =
          let _ : { u : unit | let _ = assume false in true } = () in assert false
    """,
    "the trial of a function assumes": """
        let last (n : int) : unit =
          let _ : bottom -> int = fun _ -> 0 in assert false
    """,
    "a callback answers anew": "let last (f : int -> int) : unit = assert (f 0 == f 0)",
    "a helper that reads answers anew": """
        let rec read n = if n <= 0 then input else read (n - 1)
        let last (n : int) : unit = assert (read n == read n)
    """,
    "a predicate reads": "let last (n : int) : { r : int | input > 0 || true } = n",
    "a predicate's helper reads": """
        let rec read n = if n <= 0 then input else read (n - 1)
        let last (n : int) : { r : int | read 0 > 0 || true } = n
    """,
    "a deterministic function reads": "let last : int --> int = fun _ -> input",
    "a type parameter is compared, then given lists": """
        let alike (type a) (x : a) (y : a) : bool = x == y
        let last (l : list int) : bool = alike (list int) l l
    """,
    "a type argument has a faulty predicate": """
        let nothing (type a) (n : int) : int = let _ : a -> int = fun _ -> 0 in n
        let last (n : int) : int = nothing { x : int | 10 / x > 0 } n
    """,
    "a wrapper hides a field": """
        let first (r : { a : int }) : { a : int } = r
        let last (n : int) : int = (first { a = n; b = n }).b
    """,
    "a wrapper hides a function": """
        let last (n : int) : int =
          let r : { a : int -> int } = { a = fun x -> x; b = fun x -> x } in
          match r with { a; b } -> 0 end
    """,
    "a wrapper hides a function from a callee": """
        let count (r : { a : int -> int }) : int = match r with { a; b } -> 2 | _ -> 1 end
        let last (n : int) : unit = assert (count { a = fun x -> x; b = fun x -> x } == 2)
    """,
    "an opaque value is matched": "let last (type a) (x : a) : int = match x with _ -> 0 end",
    "two abstract types are mixed": "let last (type a b) (x : a) (y : b) : a = y",
    "a top is compared": "let last (x : top) : bool = [x] = [x]",
    "a match lacks an arm": "let last (l : list int) : int = match l with h :: _ -> h end",
    "a law's instance is for a function that breaks its precondition": POSITIVE
    + SLOW_ZERO
    + """
        let rec every f l = match l with [] -> true | x :: rest -> f x > 0 && every f rest end
        let above (f : int --> pos) (l : list int) : { ok : bool | ok } = every f l
        let last (l : list int) (unused : (a : type) -> a -> a) : { ok : bool | ok } =
          every (fun x -> x + zero 100) l
    """,
    "a sorted list need not rise strictly": """
        let rec rises l = match l with x :: y :: rest -> x <= y && rises (y :: rest) | _ -> true end
        let rec join a b = match a with [] -> b | x :: rest -> x :: join rest b end
        let last (a : list int | rises a) (b : list int | rises b) : { ok : bool | ok } =
          rises (join a b)
    """,
    "a type speaks only of the items that are there": """
        let rec times x l =
          match l with [] -> 0 | y :: r -> times x r + (if x == y then 1 else 0) end
        let rec every p l = match l with [] -> true | x :: rest -> p x && every p rest end
        let rec pad (dep l : list int) : { r : list int | every (fun x -> times x r > 0) l } =
          match l with [] -> [7] | x :: rest -> x :: pad rest end
        let last (x : int) (l : list int) : { ok : bool | ok } = times x (pad l) == times x l
    """,
    "a recursive function breaks its own precondition": """
        let rec down (n : int | n >= 0) : int = if n == 0 then 0 else down (n - 2)
        let last (n : int | n >= 0) : int = down n
    """,
    "a string holds a surrogate": """
        let last (c : int | c > 50000 && c < 60000) : char = c
    """,
    "an argument breaks a callback's type": POSITIVE + "let last (f : pos -> int) : int = f 0",
}


@pytest.mark.parametrize("name", TRAPS)
def test_the_provers_give_up_on_a_program_with_an_error(name):
    found = bluejay.check(TRAPS[name], only="last", engine="concolic", timeout=60)
    assert found.verdict == "refuted"
    (last,) = bluejay.check(TRAPS[name], only="last", engine="prove", timeout=120).declarations
    assert last.verdict == "inconclusive"
    assert "out of time" not in last.reason
