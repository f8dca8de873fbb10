"""A module has a verdict for each member, as well as its own."""

import pytest
from command_line import endless

from bluejay import check

COUNTER = """
let COUNTER = sig
  val t : type
  val zero : t
  val up : t -> t
  val down : t -> t
end
let Counter : COUNTER = struct
  let t = { n : int | n >= 0 }
  let step = 1
  let zero = 0
  let up n = n + step
  let down n = n - step
end
"""


def verdicts(program, **options):
    result = check(program, **{"timeout": 60, **options})
    return {each.name: each.verdict for each in result.declarations}


def test_only_the_faulty_member_of_a_signature_is_refuted():
    result = check(COUNTER, timeout=60)
    assert [(d.name, d.line, d.verdict, d.annotated, d.member_of) for d in result.declarations] == [
        ("COUNTER", 2, "proved", False, None),
        ("Counter", 8, "refuted", True, None),
        ("Counter.t", 9, "proved", True, "Counter"),
        ("Counter.step", 10, "proved", False, "Counter"),
        ("Counter.zero", 11, "proved", True, "Counter"),
        ("Counter.up", 12, "proved", True, "Counter"),
        ("Counter.down", 13, "refuted", True, "Counter"),
    ]
    assert [error.call for error in result.diagnostics] == ["Counter.down 0"]


@pytest.mark.parametrize(
    ("name", "verdict", "status"), [("Counter.up", "proved", 0), ("Counter.down", "refuted", 1)]
)
def test_only_takes_the_name_of_a_member(bluejay, write, name, verdict, status):
    ended = bluejay("check", write("a.bjy", COUNTER), "--only", name, "--format=json")
    assert (ended.status, ended.verdicts) == (status, {name: verdict})


def test_only_refuses_a_member_that_does_not_exist(bluejay, write):
    ended = bluejay("check", write("a.bjy", COUNTER), "--only", "Counter.sideways")
    assert (ended.status, "`Counter.sideways`" in ended.err) == (2, True)


def test_a_hard_member_does_not_hold_back_an_easy_one():
    program = f"let M = struct {endless('hard')} let easy (n : int) : int = n end"
    assert verdicts(program, timeout=3) == {
        "M": "inconclusive",
        "M.hard": "inconclusive",
        "M.easy": "proved",
    }


def test_a_member_is_not_blamed_for_the_one_that_it_calls():
    program = """let M = struct
      let size (n : int) : { r : int | r >= 0 } = n
      let twice (n : int) : { r : int | r >= 0 } = 2 * size n
    end"""
    result = check(program, timeout=60)
    assert [(each.verdict, each.reason) for each in result.declarations[1:]] == [
        ("refuted", None),
        ("inconclusive", "it relies on `M.size`, which fails"),
    ]
    assert len(result.diagnostics) == 1


def test_a_member_that_cannot_be_evaluated_fails_the_others():
    program = "let M = struct let by n = 1 / n let x = by 0 let y : int = 2 end"
    assert verdicts(program) == {
        "M": "refuted",
        "M.by": "inconclusive",
        "M.x": "refuted",
        "M.y": "inconclusive",
    }


def test_no_member_is_blamed_for_a_statement_of_the_module():
    program = "let M = struct let _ = assert false let y : int = 2 end"
    assert verdicts(program) == {"M": "refuted", "M.y": "inconclusive"}


def test_a_missing_member_refutes_the_module_though_the_others_are_proved():
    program = "let M : sig val a : int val b : int end = struct let a = 1 end"
    assert verdicts(program) == {"M": "refuted", "M.a": "proved"}


def test_a_computed_signature_proves_no_member_of_a_refuted_module():
    program = """
    let pick b = if b then sig val t : type val a : t val b : t end else int
    let M : pick true = struct let t = int let a = true let b = false end
    """
    found = verdicts(program)
    assert (found["M"], found["M.a"], found["M.b"]) == ("refuted", "refuted", "refuted")
    assert found["M.t"] == "inconclusive"
