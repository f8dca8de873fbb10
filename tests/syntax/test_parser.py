import pytest
from tree_shapes import expression, program, shape

from bluejay.syntax import tree
from bluejay.syntax.source import InvalidSource

GROUPINGS = [
    ("a - b - c", "(a - b) - c"),
    ("a + b * c % d", "a + ((b * c) % d)"),
    ("a :: b + 1 :: c", "a :: ((b + 1) :: c)"),
    ("a || b || c && d && e", "a || (b || (c && (d && e)))"),
    ("not a == b && not c", "(not (a == b)) && (not c)"),
    ("a < b :: c", "a < (b :: c)"),
    ("-f x * y", "(-(f x)) * y"),
    ("f -1", "f - (1)"),
    ("x % -3", "x % (-3)"),
    ("1 + if a then b else c + 2", "1 + (if a then b else (c + 2))"),
    ("a == match b with _ -> c end + 1", "a == ((match b with _ -> c end) + 1)"),
    ("`Push f n :: rest", "(`Push (f n)) :: rest"),
    ("`A `B ()", "`A (`B ())"),
    ("a -> b --> c", "a -> (b --> c)"),
    ("list a -> b & c -> d", "((list a) -> b) & (c -> d)"),
    ("(n : int) -> t n -> u", "(n : int) -> ((t n) -> u)"),
    ("| `A of a -> b | `B of c", "`A of (a -> b) | `B of c"),
    ("`A of `B of b | `C of c", "`A of (`B of b | `C of c)"),
    ("{ `A of a | `B of b | p }", "{ (`A of a | `B of b) | p }"),
    (
        "match k with `A _ -> `X of x | `B _ -> y end",
        "match k with `A _ -> (`X of x) | `B _ -> y end",
    ),
    ("f a.b.c (g).d", "f ((a.b).c) (g.d)"),
    ("F(X)()", "F X ()"),
    ("mu t a. a -> t a", "mu t a. (a -> (t a))"),
    ("assert a.b == c", "(assert (a.b)) == c"),
]
SUGAR = [
    ("a |> f |> g b", "(g b) (f a)"),
    ("let%bind x = a in b", "bind a (fun x -> b)"),
    ("defer (f x)", "f x"),
    ("a != b", "a <> b"),
    ("function x -> x", "fun x -> x"),
    ("{ n : int | n > 0 }", "{ int | fun n -> n > 0 }"),
    ("{ _ : int | p }", "{ int | fun _ -> p }"),
    ("(n : int | p) -> t", "(n : { n : int | p }) -> t"),
    ("sig val t = int end", "sig val t : singletype int end"),
    ("let f x y = x in f", "let f = fun x y -> x in f"),
    ("let (x : t) = a in x", "let x : t = a in x"),
    (
        "let f (type a b) (x : a) : b = x in f",
        "let f (dep a : type) (dependent b : type) (x : a) : b = x in f",
    ),
    ("[1; 2;]", "[1; 2]"),
    ("{ a = 1; }", "{ a = 1 }"),
    ("007 (* one (* two *) (*) three *) *)", "7"),
    ("match x with | (`A (y)) -> y end", "match x with `A y -> y end"),
    ("match x with {a; b} -> a end", "match x with {a = a; b = b; _} -> a end"),
    ("`A of int | `B of top | `A of bool", "`A of int | `B of top"),
]
TRANSLATIONS = [
    ("{: a : int , b : {::} :} # a note (*\n", "{ a : int; b : {:} }"),
    ("{. int | p }", "{ int | p }"),
    ("[1, 2; 3]", "[1; 2; 3]"),
    ("List f a -> list b", "list (f a) -> list b"),
    ("``A List t || ``B u", "`A of list t | `B of u"),
    ("Mu t. (Node t || (Leaf int || Bud bool))", "mu t. `Node of t | `Leaf of int | `Bud of bool"),
    ("Node of t | Leaf of u", "`Node of t | `Leaf of u"),
    ("Node (Leaf 1)", "`Node (`Leaf 1)"),
    ("(Node t) -> u", "(`Node of t) -> u"),
    ("fun Node -> Node 1", "fun Node -> Node 1"),
    ("(let N x = x in N 1) :: N 2", "(let N x = x in N 1) :: `N 2"),
    ("let rec f x = G x with G y = f y in f", "let rec f x = G x and G y = f y in f"),
    ("a -> b && c -> d", "a -> b & c -> d"),
    ("assert f x", "assert (f x)"),
    ("letd f (n : int) (m : t n) : u = n in f", "let f (dep n : int) (dep m : t n) : u = n in f"),
    (
        "match a with Leaf l -> match l with int -> 1 | any -> 2 end | Node n -> 3",
        "match a with `Leaf l -> match l with int -> 1 | any -> 2 end | `Node n -> 3 end",
    ),
]


@pytest.mark.parametrize(("written", "meant"), GROUPINGS + SUGAR)
def test_two_spellings_give_one_tree(written, meant):
    assert shape(expression(written)) == shape(expression(meant))


@pytest.mark.parametrize(("old", "new"), TRANSLATIONS)
def test_the_2024_dialect_gives_the_same_tree(old, new):
    assert shape(expression(old, "2024")) == shape(expression(new))


def test_strict_operators_group_as_stated():
    written = expression("a or b and not c xor d", "2024")
    assert shape(written) == shape(expression("(a or (b and (not c))) xor d", "2024"))
    assert written.operator == "xor"


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("", "current"),
        ("(* nothing *)", "current"),
        ("# nothing", "2024"),
        ("let a = let b = 1 in b", "current"),
        ("let a = 1 in a", "2024"),
        ("let unit = 1 in let val = unit in val", "2024"),
        ("1 + 1", "2024"),
    ],
)
def test_the_dialect_is_detected(text, dialect):
    assert program(text).dialect == dialect


def test_a_dialect_can_be_forced():
    with pytest.raises(InvalidSource, match="found `in`"):
        program("let a = 1 in a", "current")
    with pytest.raises(InvalidSource, match="expected `in`"):
        program("let a = 1", "2024")


def test_the_spine_goes_through_parentheses():
    parsed = program("let a = 1 in (let b = 2 in a + b)")
    assert [let.bindings[0].name for let in parsed.statements] == ["a", "b"]
    assert isinstance(parsed.result, tree.Binary)


def test_a_type_variable_is_a_name_only_where_it_is_bound():
    arrow = expression("forall 'a. 'a -> 'b", "2024")
    assert (arrow.parameter, arrow.domain.word) == ("'a", "type")
    assert (arrow.codomain.domain.name, arrow.codomain.codomain.word) == ("'a", "'b")


def test_a_2024_program_may_bind_list():
    assert isinstance(expression("list", "2024"), tree.Keyword)
    assert isinstance(expression("fun list -> list", "2024").body, tree.Name)


def test_a_record_pattern_is_exact_only_if_it_renames_every_field():
    arms = expression("match r with {a = x} -> 1 | {a} -> 2 | {a = x; _} -> 3 end").arms
    assert [pattern.kind for pattern, _ in arms] == ["exact", "record", "record"]


def test_spans_cover_the_text_that_each_node_came_from():
    text = "let f (dep n : int | n > 0) (m : t n) : (list int) = (n + 1) * -2 (* end *)"
    binding = program(text).statements[0].bindings[0]
    first, body = binding.annotation, binding.value.body
    second = first.codomain
    nodes = [first, first.domain, first.domain.predicate, second, second.codomain, body, body.left]
    assert [text[slice(*node.span)] for node in nodes] == [
        "(dep n : int | n > 0) (m : t n) : (list int)",
        "(dep n : int | n > 0)",
        "n > 0",
        "(m : t n) : (list int)",
        "list int",
        "(n + 1) * -2",
        "n + 1",
    ]
    assert (first.parameter, second.parameter, body.right.value) == ("n", None, -2)
    assert text[slice(*binding.name_span)] == "f"
