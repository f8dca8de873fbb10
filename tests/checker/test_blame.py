"""One run reports every independent error, once, at the promise that was broken first."""

import bluejay


def verdicts(program, timeout=30, **settings):
    result = bluejay.check(program, timeout=timeout, **settings)
    return {each.name: each.verdict for each in result.declarations}


def blamed(program, **settings):
    diagnostics = bluejay.check(program, timeout=30, **settings).diagnostics
    return [(each.declaration, each.code) for each in diagnostics if each.severity == "error"]


def test_independent_errors_are_all_reported():
    program = "let a : int = true let b (x : int) : int = x let c (x : int) : int = 1 / x"
    assert blamed(program) == [("a", "wrong-type"), ("c", "division-by-zero")]


def test_a_caller_is_not_blamed_for_a_wrong_result():
    program = "let f (x : int) : int = x > 0 let g (x : int) : int = f x + 1"
    assert blamed(program) == [("f", "wrong-type")]
    assert "relies on `f`" in bluejay.check(program).declarations[1].reason


def test_nor_when_the_run_is_too_long_to_trace():
    program = """
        let rec count n = if n == 0 then true else count (n - 1)
        let late (n : int) : int = count 200000
        let caller (n : int) : int = late n + 1
    """
    assert blamed(program) == [("late", "wrong-type")]


def test_nor_for_a_fault_inside_the_callee():
    program = "let f (x : int) : int = 1 / x let g (x : int) : int = f (x - 3)"
    assert blamed(program) == [("f", "division-by-zero")]


def test_nor_for_a_value_that_breaks_its_type():
    program = """
        let limits : { low : { n : int | n > 0 } ; f : int -> int } = { low = 0 ; f = fun x -> x }
        let share = 10 / limits.low
    """
    assert blamed(program) == [("limits", "wrong-type")]


def test_a_caller_with_an_error_of_its_own_is_still_reported():
    program = """
        let f (x : int) : int = x > 0
        let g (x : int) : int = if x == 5 then () else f x + 1
    """
    assert blamed(program) == [("f", "wrong-type"), ("g", "wrong-type")]


def test_an_error_is_not_lost_when_its_culprit_is_left_out():
    program = "let f (x : int) : int = x > 0 let g (x : int) : int = f x + 1"
    assert verdicts(program, only="g") == {"g": "refuted"}


def test_a_bad_argument_is_the_callers_fault():
    program = "let f (x : int | x <> 0) : int = 1 / x let g (x : int) : int = f x"
    assert blamed(program) == [("g", "wrong-argument")]


def test_each_caller_of_an_untyped_helper_answers_for_it():
    program = "let div a = 1 / a let f (x : int) : int = div x let g (x : int) : int = div (x - 1)"
    assert [name for name, _ in blamed(program)] == ["f", "g"]


def test_one_function_of_a_group_is_blamed():
    program = """
        let rec ping (n : int) : int = if n <= 0 then 0 else pong (n - 1)
        and pong (n : int) : int = if n <= 0 then false else ping (n - 1)
    """
    assert blamed(program) == [("pong", "wrong-type")]


def test_each_faulty_member_of_a_module_is_reported():
    program = """
        let M : sig val a : int -> int val b : int val c : int -> int end =
          struct let a x = true let b = 1 let c x = 1 / x end
    """
    assert blamed(program) == [("M", "wrong-type"), ("M", "division-by-zero")]


def test_statements_go_on_after_one_fails():
    program = "let a = 1 / 0 let b = a + 1 let c = 2 let d : bool = c"
    expected = {"a": "refuted", "b": "inconclusive", "c": "proved", "d": "refuted"}
    assert verdicts(program) == expected


def test_a_check_that_never_ends_hides_nothing_after_it():
    program = """
        let knot (x : int) : int = (fun f -> f f) (fun f -> f f)
        let bad : int = true
    """
    found = verdicts(program, timeout=1)
    assert (found["knot"] != "refuted", found["bad"]) == (True, "refuted")


def test_an_error_behind_a_statement_that_never_ends_is_only_a_warning():
    result = bluejay.check("let rec spin x = spin x let a = spin 0 let b : int = true", timeout=1)
    assert result.verdict == "inconclusive"
    assert [(each.code, each.declaration) for each in result.diagnostics] == [("blocked", "b")]


def test_a_slow_check_before_an_assumption_is_still_run():
    program = """
        let rec slow n = if n == 0 then false else slow (n - 1)
        let x = let y : { int | fun _ -> slow 5000 } = 1 in assume false
    """
    assert blamed(program) == [("x", "wrong-type")]


def test_an_earlier_assumption_holds_of_later_statements():
    program = "let n = input let _ = assume (n > 0) let share = 10 / n"
    assert bluejay.check(program).verdict == "proved"
