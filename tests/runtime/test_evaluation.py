import pytest

import bluejay

VALUES = {
    "let x = [1; -2; 3]": "[1; -2; 3]",
    "let x = `Some (`Pair { a = -1 ; b = () })": "`Some (`Pair { a = -1; b = () })",
    "let x = `Less (-1)": "`Less (-1)",
    "let M = struct let a = 1 let a = a + 1 let _ = 0 end": "struct let a = 2 end",
    "let x = list (list int)": "list (list int)",
    "let add a b c = a + b + c let x = (add 1) 2 3 + (fun a -> fun b -> a * b) 4 5": "26",
    "let x = let x = 1 in let f _ = x in let x = 2 in f () + x": "3",
    "let rec a n = n == 0 || b (n - 1) and b n = n <> 0 && a (n - 1) let x = a 101": "false",
    "let rec fs n l = if n == 0 then l else fs (n - 1) ((fun _ -> n) :: l) "
    "let x = match fs 2 [] with f :: _ -> f () end": "1",
    "let x = match { a = 1 ; b = 2 } with { a = _ } -> 0 | { b ; _ } -> b end": "2",
    "let x = match list with int -> 0 | fun -> 1 end": "1",
}


@pytest.mark.parametrize("program", VALUES)
def test_a_program_gives_its_last_value(program):
    assert bluejay.run(program).value == VALUES[program]


def test_a_match_may_have_many_arms():
    arms = " ".join(f"| `C{number} _ -> {number}" for number in range(3000))
    assert bluejay.run(f"let x = match `C2999 () with {arms} end").value == "2999"


def test_a_result_is_checked_as_a_contract():
    program = "let f (x : int) : { r : int | r > 0 } = x let y = f input"
    assert bluejay.run(program, inputs=[4]).value == "4"
    assert bluejay.run(program, inputs=[0]).diagnostic.code == "wrong-type"
    assert bluejay.run(program, inputs=[0], wrap=False).value == "0"


def test_a_hot_function_is_still_checked():
    program = """
        let rec f (n : int) : int = if n == 0 then true else f (n - 1)
        let rec g (n : int) : int = if n == 0 then g true else 1 + g (n - 1)
        let x = if input == 0 then f 500 else g 500
    """
    codes = [bluejay.run(program, inputs=[choice]).diagnostic.code for choice in (0, 1)]
    assert codes == ["wrong-type", "wrong-argument"]


def test_tail_calls_through_wrappers_outlast_the_recursion_limit(monkeypatch):
    monkeypatch.setattr("bluejay.checker.execution.MOST_FRAMES", 500)
    program = """
        let rec tick (n : int) : { left : int } = if n == 0 then { left = 0 ; x = 1 } else tock n
        and tock (n : int) : { left : int } = tick (n - 1)
        let x = tick 30000
    """
    assert bluejay.run(program).value == "{ left = 0 }"


def test_recursion_goes_a_million_deep():
    program = "let rec depth n = if n == 0 then 0 else 1 + depth (n - 1) let x = depth 1000000"
    assert bluejay.run(program).value == "1000000"


def test_an_integer_that_keeps_squaring_meets_the_limit():
    program = "let rec grow n = grow (n * n) let x = grow 2"
    result = bluejay.run(program)
    assert (result.status, result.diagnostic.code) == ("stopped", "limit")
