"""The call in a report is the smallest that fails, and fails again when it is pasted back."""

import pytest

import bluejay

SIZE = "let rec size l = match l with [] -> 0 | _ :: t -> 1 + size t end\n"
TREE = "let tree = mu t. | `Fork of { l : t ; r : t } | `Tip of int\n"

SMALLEST = {
    "let f (x : int) : int = if x > 1000 || x < -2000 then true else 0": "f 1001",
    "let f (x : int) : int = if x < -5 then true else 0": "f (-6)",
    "let f (x : int) (y : int) : int = if x + y == 90 && x > 40 then true else 0": "f 41 49",
    "let f (x : int) : int = if x > 500 && x % 97 == 13 then true else 0": "f 595",
    SIZE + "let f (l : list bool) : int = if size l > 2 then () else 0": "f [false; false; false]",
    TREE + "let f (t : tree) : int = match t with `Tip n -> n end": (
        "f (`Fork { l = `Tip 0; r = `Tip 0 })"
    ),
    "let f (g : int -> int) : int = if g 1 == 70 && g 2 == 0 then true else 0": (
        "f (fun x -> if x == 1 then 70 else 0)"
    ),
    "let f (g : int -> int -> bool) : int = if g 1 2 && not (g 1 3) then true else 0": (
        "f (fun _ y -> if y == 2 then true else false)"
    ),
    "let f (g : list int -> bool) : int = if g [] && not (g [4]) then true else 0": (
        "f (fun x -> match x with | [] -> true | _ :: _ -> false end)"
    ),
    "let f (g : int -> bottom) : int = true": "f (fun _ -> assume false)",
    "let f (n : int) : { go : int -> int } = { go = fun x -> x / (n - 2) }": "(f 2).go 0",
}


@pytest.mark.parametrize("engine", ["auto", "concolic"])
@pytest.mark.parametrize("program", SMALLEST)
def test_the_call_is_the_smallest_and_fails_when_pasted(program, engine):
    (error,) = bluejay.check(program, engine=engine, timeout=30).diagnostics
    assert (error.call, error.events) == (SMALLEST[program], ())
    assert bluejay.run(f"{program}\nlet _ = {error.call}").status == "failed"


def test_one_argument_answered_in_two_ways_is_listed():
    (error,) = bluejay.check("let f (g : int -> int) : unit = assert (g 3 == g 3)").diagnostics
    assert error.call == "f <g>"
    assert error.events == ("<g> 3 gives 0", "<g> 3 gives 1")


def test_inputs_are_listed_in_order():
    (error,) = bluejay.check("let x = assert (input < 4 || input > -9)").diagnostics
    assert error.events == ("`input` gives 4, then -9",)


def test_the_chain_of_calls_leads_to_the_fault():
    program = "let h y = 1 / y let g x = h (x - 1) + 1 let f (x : int) : int = g (x - 1) + 1"
    (error,) = bluejay.check(program).diagnostics
    assert [error.call, *[call.text for call in error.chain]] == ["f 2", "g 1", "h 0"]
