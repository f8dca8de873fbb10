import re

import pytest
from embedded_programs import ILL_TYPED, WELL_TYPED

import bluejay
from bluejay.syntax import tree
from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse
from bluejay.syntax.traversal import children


@pytest.mark.parametrize("name", ILL_TYPED)
def test_an_error_is_kept(name):
    code, program = ILL_TYPED[name]
    assert [found.code for found in bluejay.check(program, engine="paper").diagnostics] == [code]
    assert bluejay.check(program, timeout=2).verdict == "refuted"
    assert bluejay.check(bluejay.translate(program), timeout=2).verdict == "refuted"


@pytest.mark.parametrize("name", WELL_TYPED)
def test_no_error_is_added(name):
    program = WELL_TYPED[name]
    assert bluejay.check(program, engine="paper").verdict == "proved"
    assert bluejay.check(program).verdict == "proved"
    assert bluejay.check(bluejay.translate(program)).verdict == "proved"


def test_no_type_form_is_left():
    for program in [*WELL_TYPED.values(), *(text for _, text in ILL_TYPED.values())]:
        pending = [parse(decode(bluejay.translate(program)), "current")]
        while pending:
            node = pending.pop()
            assert not isinstance(node, tree.Arrow | tree.Refine | tree.Mu)
            assert not isinstance(node, tree.Keyword) or node.word in tree.PRIMITIVES
            assert getattr(node, "annotation", None) is None
            assert not isinstance(node, tree.Labelled) or node.kind == "record"
            pending += children(node)


def test_no_wrap_drops_the_checks_on_uses():
    program = "let f (x : int) : int = 0 let n = f true"
    assert bluejay.check(program, engine="paper", wrap=False).verdict == "proved"
    assert bluejay.check(bluejay.translate(program, wrap=False)).verdict == "proved"


@pytest.mark.parametrize(
    "around",
    [
        "({} -> int)",
        "{{ a : {}; b : int }}",
        "sig val a : {} end",
        "(mu t. `A of {})",
        "(let rec f (x : {}) : int = 0 in int)",
    ],
)
def test_the_output_grows_linearly(around):
    def size(depth):
        written = "int"
        for _ in range(depth):
            written = around.format(written)
        return len(re.findall(r"[\w$]+", bluejay.translate(f"let t = {written}")))

    assert size(30) - size(20) == size(20) - size(10)


def test_only_the_needed_prelude_is_printed():
    assert bluejay.translate("let f x = x").split() == ["let", "f", "x", "=", "x"]
    core = bluejay.translate("let l : list int = []")
    assert "let $list" in core
    assert "$variant" not in core


def test_a_translation_can_be_translated():
    for name in ("match on opaque", "hidden field"):
        code, program = ILL_TYPED[name]
        result = bluejay.check(bluejay.translate(program), engine="paper")
        assert [found.code for found in result.diagnostics] == [code]
    twice = bluejay.check(bluejay.translate(WELL_TYPED["identity"]), engine="paper")
    assert twice.verdict == "proved"


def test_a_translation_computes_the_same_value():
    program = "let rec fact n = if n < 2 then 1 else n * fact (n - 1) let it = fact input % 1000"
    assert bluejay.run(bluejay.translate(program), inputs=[7]).value == "40"


@pytest.mark.parametrize(
    "misuse",
    [
        "$get 1 2",
        "$get {} (`a ())",
        "$read ()",
        "$within true 1",
        "$error 3",
        "$nothing_such ()",
        "$cell () + 1",
        "$standing_for () (fun x -> x) + 1",
        "$within 7 (fun _ -> input)",
    ],
)
def test_a_misused_primitive_is_an_error(misuse):
    assert bluejay.check(f"let x = {misuse}").verdict == "refuted"


@pytest.mark.parametrize(
    ("program", "reason"),
    [
        ("let f (g : (int -> int) & (int -> bool)) : int = true", "outermost shape"),
        (
            "let f (dep k : type --> type) (x : k ((int & top) & top)) : k (int & (top & top)) = x",
            "cannot tell",
        ),
        ("let f (x : top & bool) : int = true", "intersection type"),
        ("let f : (int -> int) || (bool -> bool) = fun b -> not b", "union type"),
        ("let f (type a <: int) (x : a) : a = x", "`subtype`"),
        (
            "let i _ = int let f (dep k : type --> type) (x : k (mu t. int)) : k (mu t. i ()) = x",
            "cannot tell",
        ),
    ],
)
def test_what_the_embedding_cannot_decide_is_inconclusive(program, reason):
    declaration = bluejay.check(program, engine="paper").declarations[-1]
    assert declaration.verdict == "inconclusive"
    assert reason in declaration.reason
