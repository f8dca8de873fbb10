"""`--engine symbolic` finds errors with the verifier's encoding, and reports them as runs."""

import pytest

import bluejay

ERRORS = {
    "behind a chain of calls": (
        """
        let rec steps n = if n <= 0 then 0 else 3 + steps (n - 1)
        let last (n : int) : unit = assert (steps n <> 36)
        """,
        "last 12",
    ),
    "where every part of an input must agree": (
        """
        let rec attacks q d l =
          match l with
          | [] -> false
          | p :: r -> p == q || p - q == d || q - p == d || attacks q (d + 1) r
          end
        let rec placed l =
          match l with
          | [] -> 0
          | q :: r -> if q < 0 || q > 6 || attacks q 1 r then -9 else 1 + placed r
          end
        let last (queens : list int) : unit = assert (placed queens < 7)
        """,
        "last [",
    ),
    "in a tree": (
        """
        let tree = mu t. `Tip | `Fork of t * t
        let rec full n t =
          match t with `Tip -> n == 0 | `Fork (l, r) -> full (n - 1) l && full (n - 1) r end
        let last (t : tree) : unit = assert (not (full 3 t))
        """,
        "last (`Fork",
    ),
}


@pytest.mark.parametrize("name", ERRORS)
def test_an_error_is_found(name):
    text, call = ERRORS[name]
    (error,) = bluejay.check(text, engine="symbolic", timeout=120).diagnostics
    assert error.call.startswith(call)


def test_a_model_that_no_run_confirms_is_not_reported():
    text = """
        let rec evens (n : int) : int = if n <= 0 then 0 else 2 + evens (n - 1)
        let last (n : int) : unit = assert (evens n >= 0)
    """
    assert bluejay.check(text, engine="symbolic", timeout=120).verdict == "proved"
