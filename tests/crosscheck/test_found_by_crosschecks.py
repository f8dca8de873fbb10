"""Programs on which the engines once disagreed, or one of them crashed."""

import pytest

import bluejay

ILL_TYPED = {
    "a hidden field makes lists unequal": (
        "let f (g : top --> int) (l : list { p : int; q : int }) : unit = "
        "let m : list { p : int } = l in assert (g l == g m)"
    ),
    "a wrong item in the result of a call on a shorter list": (
        "let f (x : list int) : list bool = [1] "
        "let g (n : int) : int = match f [] with [] -> 0 | h :: _ -> if h then 1 else 2 end"
    ),
    "a draw is forbidden, though the type turns out to be empty": (
        "let never = mu t. `Next of t "
        "let f (g : int -> never) : int --> int = fun n -> let _ = g n in 0"
    ),
    "the member of a singletype is no type": "let f (x : singletype 5) : type = x",
}


@pytest.mark.parametrize("engine", ["auto", "paper"])
@pytest.mark.parametrize("name", ILL_TYPED)
def test_it_is_refuted(name, engine):
    result = bluejay.check(ILL_TYPED[name], engine=engine)
    assert result.verdict == "refuted"
    assert "the checker failed" not in [found.reason for found in result.declarations]


def test_a_wrapper_hides_a_field_of_a_record_that_lacks_another():
    text = """
        let make (n : int) : { a : int; b : int } = { a = n; c = n }
        let c = (make 1).c
    """
    assert bluejay.check(text, only=["c"]).verdict != "proved"


def test_a_second_wrapper_of_a_type_that_is_written_twice_changes_no_function():
    text = """
        let f (rank : top --> int) (g : (M : sig val t : type val v : t end) -> M.t) : unit =
          let h : (M : sig val t : type val v : t end) -> M.t = g in
          let i : (M : sig val t : type val v : t end) -> M.t = h in
          assert (rank h == rank i)
    """
    assert bluejay.check(text, engine="concolic").verdict == "proved"


def test_a_failing_trial_of_a_loop_leaves_no_symbolic_value_behind():
    text = """
        let rec spin (g : int --> (a : type) -> a) (n : int) : int =
          if n <= 0 then 0
          else if n == 123456 then true
          else let r = spin (fun x a -> assume false) (n - 1) in let _ = g n unit in assert false
    """
    assert bluejay.check(text, wrap=False, timeout=60).verdict == "refuted"
