"""What the verifier proves, how a user steers it, and what it says when it is stuck."""

import pytest

import bluejay

LISTS = """
    let law = { ok : bool | ok }
    let ints = list int
    let rec size l = match l with [] -> 0 | _ :: rest -> 1 + size rest end
    let rec join a b = match a with [] -> b | x :: rest -> x :: join rest b end
    let rec every p l = match l with [] -> true | x :: rest -> p x && every p rest end
    let rec holds x l = match l with [] -> false | y :: rest -> x == y || holds x rest end
    let rec times x l = match l with [] -> 0 | y :: r -> times x r + (if x == y then 1 else 0) end
    let rec rises l = match l with x :: y :: rest -> x <= y && rises (y :: rest) | _ -> true end
"""
LAYERS = "let f0 (x : int) : { r : int | r > 0 } = x * x + 1\n" + "".join(
    f"let f{n + 1} (x : int) : {{ r : int | r > 0 }} = f{n} (x + 1) + f{n} (x - {n})\n"
    for n in range(40)
)

PROVED = {
    "callees are known by their types": LAYERS,
    "branches are merged": "let total (x : int) : { r : int | r >= 0 } = "
    + " + ".join(f"(if x % {n + 2} == 0 then {n} else 1)" for n in range(40)),
    "an induction": LISTS + "let sizes (a : ints) (b : ints) : law = size (join a b) >= size b",
    "a lemma is found": LISTS
    + """
        let rec mirror l = match l with [] -> [] | x :: rest -> join (mirror rest) [x] end
        let twice (l : ints) : law = mirror (mirror l) = l
    """,
    "a predicate on all items is read as one on each": LISTS
    + """
        let rec least (dep l : ints | size l > 0) : { m : int | every (fun x -> m <= x) l } =
          match l with
          | [x] -> x
          | x :: rest -> let m = least rest in if x < m then x else m
          end
    """,
    "two sorted lists are joined": LISTS
    + """
        let seam (dep k : int) (a : ints | rises a && every (fun x -> x <= k) a)
          (b : ints | rises b && every (fun x -> x >= k) b) : law = rises (join a b)
    """,
    "a type about the items there is generalised to all": LISTS
    + """
        let rec put (dep x : int) (dep l : ints | rises l)
          : { r : ints | rises r && every (fun y -> times y r == times y (x :: l)) (x :: l) } =
          match l with [] -> [x] | y :: rest -> if y < x then y :: put x rest else x :: l end
    """,
    "a recursive law is its own induction": LISTS
    + """
        let rec power b n = if n <= 0 then 1 else b * power b (n - 1)
        let rec grows (dep n : int | n >= 0) : { u : unit | power 2 n > n } =
          if n == 0 then () else grows (n - 1)
        let roomy (dep n : int | n >= 0) : { r : int | r > n } = power 2 n
    """,
    "the library's laws are used": """
        let count (dep a : list int) (dep b : list int) : { n : int | n >= List.length a } =
          List.length (List.append (List.rev a) b)
        let stored (k : int) (v : int) : { ok : bool | ok } =
          Map.find_opt k (Map.add k v Map.empty) = `Some v
    """,
}


@pytest.mark.parametrize("name", PROVED)
def test_every_claim_is_proved(name):
    result = bluejay.check(PROVED[name], engine="prove", timeout=120)
    assert [each.name for each in result.declarations if each.verdict != "proved"] == []


def test_a_function_of_many_parameters_and_conditions_is_proved():
    parameters = " ".join(f"(b{i} : bool)" for i in range(60))
    total = " + ".join(f"(if b{i} then {i} else 1)" for i in range(60))
    text = f"let total {parameters} : {{ r : int | r > 0 }} = {total}"
    assert bluejay.check(text, engine="prove", timeout=120).verdict == "proved"


def test_a_claim_that_rests_on_an_unproved_callee_names_it():
    text = """
        let guess (n : int) : { r : int | r > 0 } = n
        let double (n : int) : { r : int | r > 1 } = 2 * guess n
    """
    _, double = bluejay.check(text, engine="prove", timeout=120).declarations
    assert (double.verdict, double.assumes) == ("inconclusive", ("guess",))


def test_each_member_of_a_module_is_verified_apart():
    text = """
        let M : sig val good : int -> { r : int | r >= 0 } val bad : int -> { r : int | r > 0 } end
          = struct let good x = x * x let bad x = x * x end
    """
    found = bluejay.check(text, engine="prove", timeout=120).declarations
    assert {each.name: each.verdict for each in found} == {
        "M": "inconclusive",
        "M.good": "proved",
        "M.bad": "inconclusive",
    }


def test_a_stuck_proof_names_the_values_of_parameters_that_are_not_dependent():
    text = """
        let rec down (n : int | n >= 0) : int = if n == 0 then 0 else down (n - 1)
        let late (k : int | k == 3) : { r : int | r == 1 } = down k
    """
    _, late = bluejay.check(text, engine="prove", timeout=120).declarations
    assert "`down k` might return" in late.reason and "when k = 3" in late.reason


def test_a_callee_that_another_engine_proved_is_not_called_unproved():
    text = """
        let twice (dep n : int | n >= 0) : { r : int | r == 2 * n } =
          let rec repeat k f x = if k <= 0 then x else repeat (k - 1) (fun y -> f y) (f x) in
          repeat n (fun x -> x + 2) 0
        let rec square (dep n : int | n >= 0) : { r : int | r == n * n } =
          if n == 0 then 0 else square (n - 1) + twice n - 1
    """
    twice, square = bluejay.check(text, engine="prove", timeout=120).declarations
    assert (twice.verdict, square.assumes) == ("proved", ())
    assert "cannot reuse the proof of `twice`" in square.reason
