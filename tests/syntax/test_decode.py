import pytest
from tree_shapes import program, shape

from bluejay.syntax.decode import decode
from bluejay.syntax.source import InvalidSource

TEXT = "(* caf\u00e9 \u201cprices\u201d *)\nlet a = 1\n\nlet b = a\n"
WIDE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "cp1252"), *((mark, name) for mark in ("", "\ufeff") for name in ["utf-8", *WIDE])],
)
def test_every_saved_form_gives_the_same_text(mark, encoding, ending):
    assert decode((mark + TEXT).replace("\n", ending).encode(encoding)).text == TEXT


def test_encodings_may_be_mixed_in_one_file():
    assert decode(b"(* \xc3\xa9 \xe9 \x81 *)").text == "(* \u00e9 \u00e9 \ufffd *)"


@pytest.mark.parametrize("space", ["\t", "\u00a0", "\u2009", "\u202f", "\u3000", "\f"])
def test_any_space_is_a_space(space):
    assert shape(program(f"let{space}a{space}={space}1")) == shape(program("let a = 1"))


@pytest.mark.parametrize(
    "data", [b"\x89PNG\r\n\x1a\n\0\0", b"\0" * 64, b"(* \0 *)", "let a = 1".encode("utf-16")[:-1]]
)
def test_what_is_not_text_is_named_as_such(data):
    with pytest.raises(InvalidSource) as caught:
        program(data)
    assert caught.value.code == "encoding"
