import sys
import threading

import pytest
from tree_shapes import expression, print_expr, program

from bluejay.syntax.integers import format_integer, parse_integer
from bluejay.syntax.limits import MAX_DEPTH, MAX_DIGITS, MAX_FILE_SIZE, MAX_TOKENS, recursion_room
from bluejay.syntax.source import InvalidSource

NESTINGS = {
    "parentheses": ("(", ")"),
    "sum": ("", " + 1"),
    "cons": ("1 :: ", ""),
    "else": ("if a then 1 else ", ""),
    "field": ("", ".a"),
    "module": ("struct let f (x : ", ") : t = 1 end"),
}


def nested(form, depth):
    before, after = NESTINGS[form]
    return before * depth + "a" + after * depth


@pytest.mark.parametrize("form", NESTINGS)
def test_deep_text_parses_prints_and_is_freed(form):
    printed = print_expr(expression(nested(form, MAX_DEPTH // 2 - 1)))
    assert max(len(line) - len(line.lstrip()) for line in printed.split("\n")) <= 60


@pytest.mark.parametrize("form", NESTINGS)
def test_deeper_text_is_refused(form):
    with pytest.raises(InvalidSource, match="nested more than 20,000 deep"):
        expression(nested(form, MAX_DEPTH))


def test_long_is_not_deep():
    assert len(expression("[" + "1; " * 50_000 + "]").items) == 50_000
    assert len(program("let a = 1\n" * 20_001).statements) == 20_001
    assert len(program("let a = 1 in\n" * 20_001 + "a").statements) == 20_001


@pytest.mark.parametrize(
    ("piece", "count", "named"),
    [(" ", MAX_FILE_SIZE, "8 MiB"), ("9", MAX_DIGITS + 1, "100,000"), ("a ", MAX_TOKENS, "tokens")],
)
def test_a_refusal_names_its_limit(piece, count, named):
    with pytest.raises(InvalidSource, match=named) as caught:
        expression(piece * count)
    assert caught.value.code == "limit"


@pytest.mark.parametrize("digits", [1, 599, 601, 4301, 20_000])
def test_integers_of_any_size(digits):
    assert parse_integer("-" + "9" * digits) == 1 - 10**digits
    assert format_integer(-(10**digits) - 7) == "-1" + "7".zfill(digits)


@pytest.mark.parametrize("text", ["", "-", "1_0", " 1", "\u0663", "--1"])
def test_other_text_is_no_integer(text):
    with pytest.raises(ValueError, match="not an integer"):
        parse_integer(text)


def test_room_lasts_until_the_last_thread_leaves():
    before = sys.getrecursionlimit()
    entered, may_leave = threading.Event(), threading.Event()

    def hold():
        with recursion_room(5_000):
            entered.set()
            may_leave.wait()

    thread = threading.Thread(target=hold)
    with recursion_room(100):
        thread.start()
        entered.wait()
    held = sys.getrecursionlimit()
    may_leave.set()
    thread.join()
    assert held >= before + 5_000
    assert sys.getrecursionlimit() == before
