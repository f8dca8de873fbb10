"""Nested patterns, by what programs compute, against a plain matcher written here."""

import random

import pytest
from tree_shapes import program

import bluejay
from bluejay.syntax import lowering
from bluejay.syntax.source import InvalidSource
from bluejay.syntax.traversal import children

LEAVES = {"0": 0, "1": 1, "true": True, "false": False, '"a"': "a", "()": (), "[]": []}


def random_value(rng, depth):
    """Its text, and itself: a tuple, a list, a dict, or a set that holds a variant's tag."""
    form = rng.choice(["leaf", "pair", "list", "variant", "record"]) if depth else "leaf"
    if form == "leaf":
        return rng.choice(list(LEAVES.items()))
    (left_text, left), (right_text, right) = (random_value(rng, depth - 1) for _ in range(2))
    if form == "pair":
        return f"({left_text}, {right_text})", (left, right)
    if form == "list":
        return f"[{left_text}; {right_text}]", [left, right]
    if form == "variant":
        tag = rng.choice("AB")
        return f"(`{tag} {left_text})", {"`" + tag: left}
    return f"{{ a = {left_text}; b = {right_text} }}", {"a": left, "b": right}


def pattern_near(rng, value, binds):
    """Text that is likely to fit `value`, and a function that gives `[x]`, `[]` or `None`."""
    roll = rng.random()
    if roll < 0.25:
        other = random_value(rng, 1)[1]
        sides = [pattern_near(rng, each, binds) for each in rng.sample([value, value, other], 2)]
        (left, first), (right, second) = sides
        return f"({left} | {right})", lambda v: second(v) if first(v) is None else first(v)
    if roll < 0.35:
        return ("x", lambda v: [v]) if binds else ("_", lambda v: [])
    if roll < 0.45:
        return pattern_near(rng, random_value(rng, 1)[1], binds)
    is_leaf = not value or not isinstance(value, tuple | list | dict)
    if binds and (is_leaf or roll < 0.55):
        text, fits = pattern_near(rng, value, False)
        return f"({text} as x)", lambda v: None if fits(v) is None else [v]
    if is_leaf:
        if type(value) is int and roll < 0.7:
            return "int", lambda v: [] if type(v) is int else None
        [text] = [text for text, leaf in LEAVES.items() if repr(leaf) == repr(value)]
        return text, lambda v: [] if repr(v) == repr(value) else None
    return compound_pattern(rng, value, binds)


def compound_pattern(rng, value, binds):
    keys = list(value) if isinstance(value, dict) else [0, 1]
    is_open = keys == ["a", "b"] and rng.random() < 0.5
    keys = [rng.choice(keys)] if is_open else keys
    binder = rng.choice(keys) if binds else None
    parts = {key: pattern_near(rng, value[key], key == binder) for key in keys}
    texts = [text for text, _ in parts.values()]

    def fits(v):
        if type(v) is not type(value) or not v:
            return None
        if isinstance(v, dict) and not (keys[0] in v if is_open else list(v) == keys):
            return None
        found = [part(v[key]) for key, (_, part) in parts.items()]
        return None if None in found else [each for some in found for each in some]

    if not isinstance(value, dict):
        return ("({}, {})" if isinstance(value, tuple) else "[{}; {}]").format(*texts), fits
    if keys[0].startswith("`"):
        return f"({keys[0]} {texts[0]})", fits
    fields = [f"{key} = {text}" for key, text in zip(keys, texts, strict=True)]
    return "{ " + "; ".join(fields + ["_"] * is_open) + " }", fits


@pytest.mark.parametrize("allowance", [0, 12, 300])
def test_a_match_takes_the_first_arm_that_fits(allowance, monkeypatch):
    monkeypatch.setattr(lowering, "_MOST_COPIED_TESTS", allowance)
    monkeypatch.setattr(lowering, "_MOST_COPIED_NODES", allowance)
    rng, taken = random.Random(allowance), set()
    for _ in range(60):
        values = [random_value(rng, rng.choice([1, 2, 2])) for _ in range(6)]
        arms = [(*pattern_near(rng, v, True), rng.random() < 0.4) for _, v in values[:4]]
        rows = [
            f"| {text} {'when is_int x' * guarded} -> {number}"
            for number, (text, _, guarded) in enumerate(arms)
        ]
        expected = [
            next(
                (
                    number
                    for number, (_, fits, guarded) in enumerate(arms)
                    if fits(value) and (not guarded or type(fits(value)[0]) is int)
                ),
                9,
            )
            for _, value in values
        ]
        text = (
            "let is_int v = match v with int -> true | _ -> false end\n"
            f"let f x = match x with {' '.join(rows)} | _ -> 9 end\n"
            f"let all = [{'; '.join(f'f {text}' for text, _ in values)}]"
        )
        assert bluejay.run(text).value == str(expected).replace(",", ";"), text
        taken.update(expected)
    assert taken == {0, 1, 2, 3, 9}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("let (a, b) = (1, 2) let c = a - b", "-1"),
        ("let a, b :: _ = 1, [2] let c = a - b", "-1"),
        ("let { a; b = `B [x] } = { a = 1; b = `B [2] } let c = a + x", "3"),
        ("let M = struct let (a, b) = (1, 2) end", "struct let a = 1 let b = 2 end"),
        ("let c = let (a, b) = (1, 2) in let [z] = [a] in z + b", "3"),
        ("let f (a, b) () { c } = a + b + c let r = f (1, 2) () { c = 3 }", "6"),
        ("let f = fun (_, 0) (_, 0) -> 1 let r = f (1, 0) (2, 0)", "1"),
        ("let bind x f = f x let r = let%bind (a, b) = (1, 2) in a + b", "3"),
        ("let f (n : int) s = n let r = f 1 2", "1"),
        ("let x = [1] let r = match x with x :: _ as y -> (x, y) end", "(1, [1])"),
        ("let r = match 'a', -1 with 'b', _ -> 0 | 97, -1 -> 1 end", "1"),
        ('let r = match "s" with (n : int) -> 0 | (s : string) -> s end', '"s"'),
        ("let r = match 1 with string -> string end", "1"),
        ("let r = match `A with `A when false -> 0 | `A as a -> a end = `A ()", "true"),
        ("let r = match `A 1, `B 2 with `A when, `B as -> when + as end", "3"),
        ("let r = match (1, 2) with (x, _) | (_, x) when x == 2 -> x | _ -> 0 end", "0"),
        ("let r = match 1 :: [2] with x :: x -> x end", "[2]"),
    ],
)
def test_where_patterns_may_stand(text, value):
    assert bluejay.run(text).value == value


@pytest.mark.parametrize(
    "text",
    [
        "let r = match (1, [2]) with (0, _) | (_, []) -> 0 end",
        "let r = match 1, [2] with _, [3] -> 0 end",
        "let p = (1, [2]) let r = match p with (a, _) when a > 1 -> 0 end",
        "let (_, []) = (1, [2])",
        "let f (_, []) = 0 let r = f (1, [2])",
    ],
)
def test_a_failed_match_shows_the_whole_value(bluejay, write, text):
    ended = bluejay("run", write("a.bjy", text))
    assert "error[no-match]" in ended.err
    assert "(1, [2])" in ended.err.replace(text, "")


def test_an_opaque_part_may_be_bound_but_not_tested():
    head = "let f (type a) (p : a * int) : a = match p with "
    assert bluejay.check(head + "(x, 0) | (x, _) -> x end").verdict == "proved"
    [found] = bluejay.check(head + "(0 as x, _) | (x, _) -> x end").diagnostics
    assert found.code == "opaque-match"


def one_arm_of_alternatives(count):
    return f"match v with ({', '.join(['(0 | 1)'] * count)}) -> 1 end"


def arms_that_test_different_parts(count):
    arms = [
        ", ".join("true" if part // 2 == arm else "_" for part in range(2 * count))
        for arm in range(count)
    ]
    return "match v with " + " ".join(f"| ({arm}) -> 1" for arm in arms) + " end"


def matches_inside_default_arms(count):
    return "match v with (0, 0) -> 0 | _ -> " * count + "1" + " end" * count


@pytest.mark.parametrize(
    "form", [one_arm_of_alternatives, arms_that_test_different_parts, matches_inside_default_arms]
)
def test_the_tree_grows_no_faster_than_the_text(form):
    text = "let f v = " + form(40)
    allowed, pending = 10 * len(text), [program(text)]
    while pending and allowed:
        pending += children(pending.pop())
        allowed -= 1
    assert not pending


def test_a_huge_pattern_is_refused():
    with pytest.raises(InvalidSource, match="more than 5,000 parts"):
        program("let f v = match v with [" + "_; " * 3000 + "] -> 0 end")
