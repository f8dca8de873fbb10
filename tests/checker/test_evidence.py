"""A report leads to the fault: the condition that failed, the calls before it, a call to paste."""

import pytest

import bluejay


def error_in(program):
    [error] = [d for d in bluejay.check(program, timeout=60).diagnostics if d.severity == "error"]
    return error


SUM = "let rec sum xs = match xs with [] -> 0 | x :: rest -> x + sum rest end "
BECAUSE = {
    "let f (n : int | n == 3) : unit = assert (n > 0 && 2 * n == n + 4 && n < 9)": [
        "`2 * n == n + 4` is false",
        "`2 * n` is 6 and `n + 4` is 7",
    ],
    "let x = let a = 1 in let b = 2 in assert (a > b)": ["`a` is 1 and `b` is 2"],
    SUM + "let l = [4; 5] let r : { r : list int | sum r == sum l } = [7]": [
        "`sum r == sum l` is false",
        "`sum r` is 7 and `sum l` is 9",
    ],
    "let small = { n : int | n < 10 } let digit = { small | fun d -> d >= 0 } let x : digit = 12": [
        "`n < 10` is false",
        "`n` is 12",
    ],
    """let rec rising xs = match xs with
         | x :: rest -> (match rest with y :: _ -> x < y && rising rest | [] -> true end)
         | [] -> true end
       let xs : { list int | rising } = [1; 2; 3; 9; 4]""": [
        "`rising rest` is false",
        "`rest` is [9; 4]",
        "`x < y` is false",
        "`x` is 9 and `y` is 4",
    ],
    "let law (n : int | n == 2) : { ok : bool | ok } = let same = n * n == n + 1 in same": [
        "`n * n == n + 1` is false",
        "`n * n` is 4 and `n + 1` is 3",
    ],
    "let implies a b = not a || b let k = 5 let _ = assert (implies (k > 0) (k > 7))": [
        "`k > 0` is true and `k > 7` is false",
        "`k > 7` is false",
        "`k` is 5",
    ],
    """let implies a b = not a || b let a_name_of_some_length = 5
       let _ = assert (implies (a_name_of_some_length > 0) (a_name_of_some_length > 7))""": [
        "`a_name_of_some_length > 0` is true",
        "`a_name_of_some_length > 7` is false",
        "`a_name_of_some_length` is 5",
    ],
    "let n = 4 let ok x = if x % 2 == 0 then false else true let _ = assert (ok n)": [
        "`n` is 4",
        "`x % 2 == 0` is true",
        "`x % 2` is 0 and `x` is 4",
    ],
    "let fickle (f : int -> int) : unit = assert (f 0 == f 0)": ["`f 0` is 0, then 1"],
    "let x : { n : int | n > 0 } = 0": [],
}


@pytest.mark.parametrize("program", BECAUSE)
def test_the_part_of_a_condition_that_failed_is_shown_with_its_values(program):
    assert [row.text for row in error_in(program).because] == BECAUSE[program]


def test_a_plain_run_shows_it_too():
    result = bluejay.run("let a = input let _ = assert (a > 0 && a + a < 5)", inputs=[3])
    assert result.diagnostic.because[0].text == "`a + a < 5` is false"


@pytest.mark.parametrize(
    ("value", "part"),
    [
        ("{ db = { port = 0; spares = [] } }", "the field `db.port` is 0"),
        (
            "{ db = { port = 1; spares = [{ port = 1 }; { port = 0 }] } }",
            "the field `port` of item 2 of the field `db.spares` is 0",
        ),
    ],
)
def test_a_nested_field_has_its_whole_path(value, part):
    program = f"""let port = {{ p : int | p > 0 }}
    let config : {{ db : {{ port : port; spares : list {{ port : port }} }} }} = {value}"""
    assert part in error_in(program).message


def test_the_call_that_passing_runs_do_not_make_alike_comes_first():
    error = error_in(
        """
        let double n = n + n
        let larger a b = if a > b then a else b
        let halve n = if n == 14 then 6 else n / 2
        let law (n : int) : { ok : bool | ok } = halve (larger (double n) (2 * n)) == n
        """
    )
    assert [(call.text, call.line) for call in error.calls] == [
        ("halve 14 gives 6", 4),
        ("double 7 gives 14", 2),
        ("larger 14 14 gives 14", 3),
    ]


def test_calls_that_only_types_make_are_left_out():
    program = SUM + "let f (xs : list int | sum xs > 0) : { r : int | r > sum [1] } = 0"
    assert error_in(program).calls == ()


def test_what_a_predicate_calls_is_shown_if_the_code_called_nothing():
    program = """let half n = n / 3
    let twice_half n = 2 * half n
    let f (n : int | n == 6) : { r : int | twice_half r == r } = n"""
    assert [call.text for call in error_in(program).calls] == ["half 6 gives 2"]


def test_the_mark_passes_through_let_bind():
    program = "let bind r f = f r\nlet f (n : int) : bool =\n  let%bind m = n in\n  m + 1"
    assert (error_in(program).line, error_in(program).column) == (4, 3)


@pytest.mark.parametrize(
    ("program", "call"),
    [
        ("let M = struct let f (n : int) : bool = n end", "M.f 0"),
        ("let M = struct let N = struct let f (n : int) : bool = n end end", "M.N.f 0"),
        ("let M = struct let f (n : int) : bool = n let f = 1 end", None),
        ("let M : sig end = struct let f (n : int) : bool = n end", None),
        ("let x = let f (n : int) : bool = n in 1", None),
    ],
)
def test_a_call_is_given_only_as_it_can_be_pasted(program, call):
    error = error_in(program)
    assert error.call == call
    if call is None:
        assert error.events == ("f 0 is called, to check the inner `f`",)
    else:
        assert bluejay.run(f"{program} let it = {call}").status == "failed"


@pytest.mark.parametrize(
    ("program", "hint"),
    [
        ("let xs : int list = []", "write `list int`"),
        ("let xs : int list list = []", "write `list (list int)`"),
        ("let same (type a) (x : a) : a = x let y = same 1", "a type argument is missing"),
        ("let f (l : list int) : bool = l == []", "write `a = b`"),
        ("let x = `Some 1 <> `None", "write `not (a = b)`"),
        ("let r = { width = 1 } let w = r.widht", "did you mean `width`?"),
        ('let s = "a" + "b"', "write `a ^ b`"),
        ("let x = Some 1", "starts with a backtick: `Some"),
        ("let t = `Leaf | `Node of int let x = Node 1", "starts with a backtick: `Node"),
        ("let x : int option = 1", "the library has `Option.t a`"),
        ("let n = length [1]", "the library has `List.length` and `String.length`"),
        ("let n = List.lenght [1]", "did you mean `length`?"),
        ("let n = Int.power 2 3", "`Int` has nat, between, abs"),
        ("let Int = struct let a = 1 end let n = Int.power", "only the fields"),
    ],
)
def test_a_usual_slip_has_its_hint(program, hint):
    assert hint in error_in(program).hint


def test_a_missing_member_does_not_spell_out_a_module_of_the_library():
    error = error_in("let n = List.lenght [1]")
    assert (error.label, error.actual) == (None, None)


def test_a_refinement_from_the_library_is_shown_with_its_numbers():
    error = error_in("let c : { port : Int.between 1 99 } = { port = 0 }")
    assert error.message.endswith("is not in { n : int | 1 <= n && n <= 99 }")


def test_a_member_that_fails_for_its_caller_is_named():
    program = """let M : sig val f : int -> { r : int | r < 3 } end = struct let f n = n end
    let use (n : int | n == 3) : int = M.f n"""
    result = bluejay.run(f"{program} let it = use 3")
    assert result.diagnostic.message == "`M` does not have its declared type at `f`"


def test_a_forgotten_dep_is_pointed_out_beside_the_error_that_it_causes():
    result = bluejay.check("let n = 0 let same (n : int) : { r : int | r == n } = n", timeout=60)
    assert [each.code for each in result.diagnostics] == ["wrong-type", "forgotten-dep"]


@pytest.mark.parametrize(
    ("program", "example"),
    [
        ("let f (type a) (x : a) (y : a) : unit = assert (x == y)", "f int 1 2"),
        ("let f (type a) (x : a) : a = x + 0", "f (`A of int) (`A 1)"),
        ("let f (type a b) (x : a) : b = x", "f (`A of int) (`B of int) (`A 1)"),
        (
            "let f (type a <: { x : int }) (r : a) : a = { x = r.x }",
            "f ({ x : int } & { extra : int }) { x = 0; extra = 0 }",
        ),
        ("let f (type a <: int) (n : a) : a = n + 1", "f { v : int | v = 0 } 0"),
        ("let f (x : top) : int = x", "f ()"),
        ("let f (type a) (x : a) : int = match x with _ -> 0 end", None),
    ],
)
def test_a_call_at_abstract_types_has_an_example_at_real_ones_if_that_fails_too(program, example):
    assert error_in(program).example == example
    assert example is None or bluejay.run(f"{program} let it = {example}").status == "failed"
