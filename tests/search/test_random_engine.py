import pytest

import bluejay

SORTED = """
let rec rises l =
  match l with
  | [] -> true
  | a :: t -> match t with | [] -> true | b :: _ -> a < b && rises t end
  end
let rec length l = match l with | [] -> 0 | _ :: t -> 1 + length t end
"""


def check(program, **options):
    return bluejay.check(program, **{"engine": "random", "timeout": 60, "only": "f", **options})


@pytest.mark.parametrize(
    ("program", "call"),
    [
        ("let f (x : int) : unit = assert (x <> 918273)", "f 918273"),
        ("let f (x : int) : unit = assert (x - 1 <> 918273)", "f 918274"),
        ("let f (x : int) (y : int) : unit = assert (x <> y || x < 5000)", "f 5000 5000"),
        ("let f (x : int) : unit = assert (x / 65536 / 65536 == 0)", "f 4294967296"),
    ],
)
def test_it_favours_constants_repeats_and_edges(program, call):
    assert check(program).diagnostics[0].call == call


def test_it_reaches_a_long_sorted_list():
    call = check(SORTED + "let f (l : list int | rises l) : unit = assert (length l < 25)")
    assert 24 <= call.diagnostics[0].call.count(";") < 100


def test_a_seed_repeats_its_report():
    program = "let f (x : int) (y : int) : unit = assert (x * y % 101 <> 57)"
    calls = [check(program, seed=seed).diagnostics[0].call for seed in (*range(6), *range(6))]
    assert calls[:6] == calls[6:]


def test_it_proves_only_what_draws_nothing():
    assert check("let f : int = 1 + 2").verdict == "proved"
    assert check("let f (b : bool) : bool = b", timeout=0.2).verdict == "inconclusive"
