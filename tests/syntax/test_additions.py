"""How the forms for strings, tuples and constants are read, and what they leave unchanged."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tree_shapes import expression, program, shape

import bluejay
from bluejay.syntax import tree
from bluejay.syntax.decode import decode
from bluejay.syntax.limits import MAX_STRING_LENGTH
from bluejay.syntax.parser import recover
from bluejay.syntax.source import InvalidSource
from bluejay.syntax.strings import quote
from bluejay.syntax.traversal import children


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a * b -> c * d -> e", "(a * b) -> ((c * d) -> e)"),
        ("(x : a) -> b * c", "(x : a) -> (b * c)"),
        ("a * b -> c & d * e --> f", "((a * b) -> c) & ((d * e) --> f)"),
        ("a * b & c", "a * (b & c)"),
        ("`A of a * b | `B", "`A of (a * b) | `B of unit"),
        ("| `A | `B", "`A of unit | `B of unit"),
        ("f `A x `B", "f (`A ()) x (`B ())"),
        ("`A `B", "`A (`B ())"),
        ("`A let x = 1 in x", "`A (let x = 1 in x)"),
        ("{ c : `A | `B | `A = c }", "{ c : (`A of unit | `B of unit) | (`A ()) = c }"),
        ("match a with x -> `A | `B y -> y end", "match a with x -> (`A ()) | `B y -> y end"),
        ("a ^ b :: c ^ d = e", "(a ^ (b :: (c ^ d))) = e"),
        ("not a = b && c", "(not (a = b)) && c"),
        ("{ a; b = c = d; e }", "{ a = a; b = (c = d); e = e }"),
        ("{ f x with a; b = 1 }", "{ (f x) with a = a; b = 1 }"),
        ("let x : a = b = c in x", "let x : a = (b = c) in x"),
        ("let x : if a = b then c else d = e in x", "let x : (if a = b then c else d) = e in x"),
        ("(fun x -> x, 1)", "fun x -> (x, 1)"),
        ("(if a then b else c, d)", "((if a then b else c), d)"),
        ("'\\n' + '\"' + x'", "10 + 34 + x'"),
        ('"(*" (* " *)', '"\\u{28}*"'),
    ],
)
def test_reading(text, meaning):
    assert shape(expression(text)) == shape(expression(meaning))


def test_a_chain_of_products_differs_from_nested_ones():
    assert expression("a * b * c").chained
    assert not expression("(a * b) * c").chained


def test_a_constant_may_end_a_statement():
    text = (
        "let a = `A let M = struct let b = `B let c = let d = 1 in d end let t = `A | `B let e = 1"
    )
    assert [let.bindings[0].name for let in program(text).statements] == ["a", "M", "t", "e"]


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("let a = string let string = string let b = string", 2),
        ("let f string = string let a = fun (string, _) -> string", 0),
        ("let f (string : int) (s : string) : string = string", 2),
        ("let f (dep char : type) (c : char) : char = char", 0),
        ("let t = (char : char) -> char", 1),
        ("let t = { char : char | char > 0 } let u = { char : int; b : char }", 2),
        ("let t = sig val char : char val c : char end let u = char", 2),
        ("let M = struct let char = 1 let c = char end let u = char", 1),
        ("let t = mu char. char let u = match 1 with char -> char | _ -> char end", 1),
        ("let rec f x = subtype x and subtype x = x", 0),
        ("let subtype = 1 let f (type a <: int) (x : a) : a = x", 1),
        ("let a = 1 in string", 0),
    ],
)
def test_a_predefined_name_is_a_keyword_only_where_it_is_not_bound(text, keywords):
    found, pending = set(), [program(text)]
    while pending:
        node = pending.pop()
        if isinstance(node, tree.Keyword) and node.word in ("string", "char", "subtype"):
            found.add(node)
        pending += children(node)
    assert len(found) == keywords


def test_the_new_words_are_still_names():
    text = 'let when = 1 let as x y = x let import s = 5 let r = as when 0 + (import "a.bjy")'
    assert bluejay.run(text).value == "6"


def test_the_2024_dialect_has_general_unions():
    text = "let f (v : int || Leaf bool) : Leaf bool || int = v in f"
    assert bluejay.check(text).verdict == "proved"


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.text())
def test_any_text_can_be_written_as_a_printable_literal(text):
    assert quote(text).isprintable()
    assert expression(quote(text)).value == text


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32-be", "cp1252"])
def test_a_literal_means_the_same_however_the_file_is_saved(encoding, ending):
    data = f'let a = 1{ending}let s = "caf\u00e9 \u20ac\t\\r\\n"{ending}'.encode(encoding)
    assert program(data).statements[1].bindings[0].value.value == "caf\u00e9 \u20ac\t\r\n"


def test_a_literal_in_a_file_of_mixed_encodings_is_refused_unless_it_is_ascii():
    comment = "(* \u00e9 *)".encode("cp1252") + "(* \u00e9 *)".encode()
    assert program(comment + b'let s = "e"').statements
    with pytest.raises(InvalidSource, match="not all in one encoding"):
        program(comment + 'let s = "\u00e9"'.encode())


def test_a_long_literal_is_refused():
    with pytest.raises(InvalidSource, match="longer than 1,000,000 characters"):
        expression('"' + "a" * (MAX_STRING_LENGTH + 1) + '"')


def test_parsing_goes_on_after_an_error():
    source = decode(
        'let a = (1 +\nlet b = 2\nlet c = "open\nlet d x = match x with _ -> 0\nlet e = ?\nlet f=3'
    )
    parsed = recover(source)
    assert [source.position(error.span[0])[0] for error in parsed.errors] == [1, 3, 5, 5]
    assert [let.bindings[0].name for let in parsed.program.statements] == ["b", "f"]


def test_errors_are_limited():
    assert len(recover(decode("let a = ?\n" * 500)).errors) == 20


def test_a_type_definition_after_another_error_has_one_error_of_its_own():
    source = decode("let a = ]\ntype t = int\ntype u = bool\nlet b = 1")
    parsed = recover(source)
    assert [source.position(error.span[0])[0] for error in parsed.errors] == [1, 2, 3]
    assert all("in place of `type`" in error.hint for error in parsed.errors[1:])
    assert len(parsed.program.statements) == 1
