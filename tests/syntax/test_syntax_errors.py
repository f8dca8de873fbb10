import pytest

from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse
from bluejay.syntax.source import InvalidSource

SLIPS = {
    "missing end": "let f x = match x with\n  | [] -> 0\nlet g = 1",
    "missing last end": "let f x = match x with [] -> 0\n\n",
    "missing end before in": "let f x =\n  let y = match x with [] -> 0 in\n  y\nlet g = 1",
    "missing inner end": "let f x = match x with\n  | [] -> match x with _ -> 1\n  end\nlet g = 1",
    "missing struct end": "let M = struct\n  let a = 1\nlet b = 2",
    "extra end": "let f x = if x then 1 else 2 end",
    "missing in": "let f x =\n  let y = x\n  y + 1\nlet g = 1",
    "missing in, 2024": "let a = 1 in\nlet b = 2\nlet c = 3 in\nc",
    "missing first in, 2024": "# note\nlet b = 2\nlet c = 3 in\nc",
    "missing result, 2024": "let a = 1 in\n",
    "stray in": "let a = 1\nlet b = 2 in b",
    "missing else": "let f x = if x then 1\nlet g = 1",
    "open parenthesis": "let a = (1 +\n  2\nlet b = 3",
    "pattern without backtick": "let a = 1\nlet f x = match x with Some y -> y end",
    "double equals": "let a == 1",
    "comma": "let a = { b = 1, c = 2 }\nlet d = 3",
    "missing semicolon": "let a = { b = 1\n  c = 2 }",
    "sequence": "let f x = assert x; 1",
    "double semicolon": "let a = 1;;",
    "float": "let a = 1.5",
    "hexadecimal": "let a = 0x1F",
    "type definition": "type t = int",
    "later type definition": "let a = 1\ntype t = int",
    "module definition": "let a = 1\nmodule M = struct end",
    "begin": "let a = begin 1 end",
    "type variable": "let a = 1\nlet f (x : 'a) : 'a = x",
    "hash comment": "let a = 1 # note\nlet b = 2",
    "open comment": "let a = 1 (* one (* two *)",
    "repeated field": "let a = { b = 1; b = 2 }",
    "repeated val": "let s = sig val a : int val a : bool end",
    "function with arms": "let f = function | [] -> 0 end",
    "only a result type": "let f x : int = x",
    "recursive value": "let rec a = 1",
    "ascription": "let a = (b : int)",
    "reading underscore": "let f _ = _",
    "reserved word": "let a = 1\nlet top = 2",
    "bare function argument": "let a = map fun x -> x",
    "assert of a call": "let b = 1\nlet a = assert f b",
    "and for a boolean": "let b = 1\nlet a = b and b",
    "and for with, 2024": "let a = 1 in\nlet rec f x = g x\nand g x = f x in f",
    "typographic minus": "let a = 2 \u2212 1",
    "curly quote": "let a = \u2018Leaf 1",
    "ligature": "let \ufb01rst = 1",
    "zero-width space": "let a\u200b = 1",
    "control character": "let a = \x1b1",
    "accented name": "let caf\u00e9 = 1",
    "unclosed string": 'let a = "text\nlet b = 1',
    "string closed by a curly quote": 'let a = "text\u201d',
    "string in curly quotes": "let a = \u201ctext\u201d",
    "bad escape": r'let a = "C:\data"',
    "escape without braces": r'let a = "\u00e9"',
    "surrogate": r'let a = "\u{D800}"',
    "string in single quotes": "let a = 'text'",
    "empty character": "let a = ''",
    "string, 2024": 'let a = 1 in "text"',
    "or-pattern with other names": "let f x = match x with `A a | `B b -> 1 end",
    "name twice in a pattern": "let f x = match x with (a, a) -> 1 end",
    "name twice in parameters": "let f (a, b) a = 1",
    "type in a pattern": "let f = fun (x : list int) -> x",
    "no result type": "let f (x : list int) = x",
    "unit among typed parameters": "let f () : int = 1",
    "nested pattern, 2024": "let a = 1 in\nlet f x = match x with `A (`B y) -> y end in f",
    "half-typed statement": "let a = (\nlet b = 2\nlet c = 3",
    "missing bar": "let f x = match x with\n  | `A -> g x\n  `B -> 2\nend",
    "missing let": "let a = f 1\nb = 2",
    "tuple in a list": "let a = [1, 2]",
    "variant type without backticks": "let t = A of int | B",
    "constants without backticks": "let t = A | B",
    "variant definition": "let a = 1\ntype t = A of int | B",
    "import inside an expression": 'let f x = import "a.bjy"',
    "import without a name": 'import "a.bjy"',
    "later import without a name": 'let a = 1\nimport "a.bjy"',
    "one bound for two types": "let f (type a b <: int) (x : a) : a = x",
    "empty update": "let f r = { r with }",
    "binary": "\x7fELF\x02\x00",
}


@pytest.mark.parametrize("slip", SLIPS)
def test_error(slip, snapshot):
    source = decode(SLIPS[slip])
    with pytest.raises(InvalidSource) as caught:
        parse(source)
    error = caught.value
    line, column = source.position(error.span[0])
    rows = [ascii(row)[1:-1] for row in source.text.rstrip().split("\n")]
    rows.insert(line, " " * (column - 1) + f"^ {error.code}: {error.message}")
    assert "\n".join([*rows, f"hint: {error.hint}"]) == snapshot
