"""Bugs that only large or exact inputs reach are found, and then shrunk."""

from pathlib import Path

import pytest

import bluejay

PROGRAMS = Path(__file__).with_name("programs")
LENGTH = "let rec length l = match l with | [] -> 0 | _ :: t -> 1 + length t end\n"
POWER = """
let rec power e =
  if e == 0 then 1
  else let h = power (e / 2) in h * h * (if e % 2 == 0 then 1 else 7) % 1000000007
"""


def refuting_call(program, only="target", **options):
    result = bluejay.check(program, only=only, timeout=120, **options)
    assert result.verdict == "refuted"
    return result.diagnostics[0].call


def mutant(name, right, wrong):
    text = (PROGRAMS / name).read_text(encoding="utf-8")
    assert text.count(right) == 1
    return text.replace(right, wrong)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("other = put x v c.other", "other = c.other"),
        ("on = put x v c.on", "on = put x v c.zero"),
        ("arg = put x v c.arg", "arg = c.arg"),
    ],
)
def test_a_slip_in_substitution_is_found_through_the_type_checker(right, wrong):
    call = refuting_call(mutant("lambda.bjy", right, wrong))
    assert "`Call" in call
    assert call.count("`") <= 16


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("else if is_free l.x s then", "else if false then"),
        ("(max (highest s) (highest l.body))", "(highest s)"),
        ("1 + max x (max", "1 + (max"),
    ],
)
def test_the_capture_of_a_variable_is_found(right, wrong):
    assert "`Call" in refuting_call(mutant("names.bjy", right, wrong))


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("if tilt l < 0", "if tilt l <= 0"),
        ("rest = balance m.rest n.k n.r", "rest = fork m.rest n.k n.r"),
    ],
)
def test_a_slip_that_only_a_removal_from_a_large_tree_shows_is_found(right, wrong):
    assert refuting_call(mutant("avl.bjy", right, wrong), "remove_keeps").count("`Fork") >= 7


def test_a_long_chain_of_linked_items_is_found():
    text = """
        let edge = { source : int; sink : int }
        let step edges at =
          match List.filter (fun e -> e.source == at) edges with
          | e :: _ when e.sink > at -> e.sink
          | _ -> at
          end
        let rec walk n edges at = if n == 0 then at else walk (n - 1) edges (step edges at)
        let target (edges : list edge) (at : int) : { ok : bool | ok } =
          walk 6 edges at == walk 7 edges at
    """
    assert refuting_call(text, engine="random").count("source") == 7


def test_a_recursion_that_never_ends_below_zero_does_not_hide_an_error():
    program = """
    let rec copies n l = if n == 0 then [] else List.append l (copies (n - 1) l)
    let target (n : int) (m : int) (a : list bool) (b : list bool) : unit =
      assert (n < 3 || m < 2 || n == m || a = [] || not (copies n a = copies m b) || n % m == 0)"""
    assert "-" not in refuting_call(program, engine="random")


def test_results_are_fed_back_to_reach_a_double_rotation():
    right = "bin (bin l k q.left) q.key (bin q.right p.key p.right)"
    wrong = f"if size l > 1 then bin l k r else {right}"
    call = refuting_call(mutant("weights.bjy", right, wrong), "add")
    assert call.count("`Bin") >= 11


def test_another_declaration_supplies_large_valid_inputs():
    program = mutant("weights.bjy", "} = count t", "} = if size t > 20 then 0 else count t")
    assert refuting_call(program).count("`Bin") >= 21


@pytest.mark.parametrize("engine", ["auto", "random"])
def test_a_list_past_a_limit_is_found(engine):
    program = LENGTH + "let target (l : list unit) : unit = assert (length l <= 150)"
    assert refuting_call(program, engine=engine).startswith("target [(); (); ")


def test_one_member_of_a_module_is_searched_apart_from_the_others():
    members = "".join(f"val m{i} : list int -> int " for i in range(5))
    values = "".join(f"let m{i} = length " for i in range(4))
    faulty = "let m4 l = if length l == 6 * 7 then l else 0"
    program = f"{LENGTH} let target : sig {members} end = struct {values} {faulty} end"
    assert refuting_call(program, engine="random").startswith("target.m4 [0; 0; ")


def test_a_computed_constant_is_tried_against_a_hash():
    program = f"""{POWER}
    let secret = 86 * 1000 + 413
    let digest = power secret
    let target (e : int | e >= 0) : unit = assert (power e <> digest)"""
    assert refuting_call(program) == "target 86413"


def test_a_lone_integer_is_swept_through_a_hash():
    digest = pow(7, 1234, 1000000007)
    program = f"{POWER} let target (e : int | e >= 0) : unit = assert (power e <> {digest})"
    assert refuting_call(program, engine="random") == "target 1234"


def test_the_guided_search_raises_no_false_alarm_and_proves_nothing():
    for name, only in (("lambda.bjy", "target"), ("weights.bjy", "add")):
        result = bluejay.check(PROGRAMS / name, only=only, engine="random", timeout=0.7)
        assert result.verdict == "inconclusive"
