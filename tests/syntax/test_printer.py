import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tree_shapes import expression, print_expr, program, shape

from bluejay.syntax.printer import print_program

LEAVES = ["a", "B", "0", "-1", "true", "()", "int", "list", "type", "[]", "{}", "{:}"]
OPERATORS = ["+", "-", "*", "/", "%", "==", "<", "::", "&", "->", "-->", "|>", "&&"]
FORMS = [
    *(f"@ {operator} @" for operator in OPERATORS),
    *("-@", "not @", "assert @", "@ @", "@ @ @", "@.x", "`A @", "[@; @]", "fun x _ -> @"),
    *("{ x = @; y = @ }", "{ x : @ }", "{ @ | @ }", "{ x : @ | @ }", "(x : @ | @) -> @"),
    *("`A of @ | `B of @", "if @ then @ else @", "let x : @ = @ in @", "let f x = @ in @"),
    "match @ with `A x -> @ | {x} -> @ | {x = y} -> @ | x :: _ -> @ | fun -> 1 end",
    "let f (type t) (x : @ | @) : @ = @ in f",
]
DIALECT_FORMS = {
    "current": [
        *("@ || @", "mu t u. @", "sig val t = @ val x : @ end", "struct let x = @ let y = @ end"),
        "let rec f (dep x : @) (t : type) : @ = @ and g x = @ in f",
        *("@ = @", "@ ^ @", "(@, @)", "{ @ with x = @ }", "@ * @ * @", '"\\n" ^ @', "%compare @"),
        *("let (a, [b]) : @ = @ in @", "fun (a, _) `A -> @", "struct let x :: y = @ end"),
        *(
            "match @ with (0 | 1) as n when @ -> @ | (_ : string) -> @ end",
            "match @, @ with 1, _ -> @ end",
        ),
        "let f (type a <: @) (x : string) : @ = @ in f",
    ],
    "2024": [
        *("@ and @", "@ or @", "@ xor @", "Mu t. @", "List @", "forall 'a 'b. 'a -> @"),
        *("fun list -> @", "``A @ || Leaf @", "let rec f x = @ with g x = @ in f"),
    ],
}


def texts(dialect):
    """Fully parenthesised, so that the tree does not depend on precedence."""

    def fill(form, parts):
        return form.replace("{", "{{").replace("}", "}}").replace("@", "({})").format(*parts)

    def grow(smaller):
        return st.sampled_from(FORMS + DIALECT_FORMS[dialect]).flatmap(
            lambda form: st.tuples(*[smaller] * form.count("@")).map(lambda xs: fill(form, xs))
        )

    return st.recursive(st.sampled_from(LEAVES), grow, max_leaves=12)


@pytest.mark.parametrize("dialect", DIALECT_FORMS)
@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(data=st.data())
def test_printing_then_parsing_gives_the_same_tree(dialect, data):
    text = f"let it = {data.draw(texts(dialect))}" + " in it" * (dialect == "2024")
    original = program(text, dialect)
    assert shape(program(print_program(original), dialect)) == shape(original)


@pytest.mark.parametrize(
    "text", ["a - (b - c) - d * e", "f (-1) (g x).y", "(a -> b) -> list c", "`A (f x) :: -(1)"]
)
def test_only_the_parentheses_that_matter_are_kept(text):
    assert print_expr(expression(f"(({text}))")) == text


def test_layout():
    text = """\
let rec total (basket : list { price : int; quantity : int }) : { sum : int | sum >= 0 } =
  match basket with
  | [] -> 0
  | line :: other_lines ->
    let cost = line.price * line.quantity in
    cost + total other_lines
  end

let empty = total []
"""
    assert print_program(program(" ".join(text.split()))) == text


def test_patterns_and_imports_are_printed_as_written():
    text = """\
let M = import "m.bjy"

let (a, b) = M.pair

let f (x, y) = match x with | [] | [_] when y -> "short" | _ :: _ -> "long" end
"""
    assert print_program(program(text)) == text


def test_a_program_keeps_its_dialect():
    assert print_program(program("let a = true in a and a")) == "let a = true in\n\na and a\n"
