"""Programs on which the engines once disagreed, or one of them crashed."""

import pytest

import bluejay

ILL_TYPED = {
    "a hidden field makes lists unequal": (
        "let f (g : top --> int) (l : list { p : int; q : int }) : unit = "
        "let m : list { p : int } = l in assert (g l == g m)"
    ),
    "a wrong item in the result of a call on a shorter list": (
        "let f (x : list int) : list bool = [1] "
        "let g (n : int) : int = match f [] with [] -> 0 | h :: _ -> if h then 1 else 2 end"
    ),
    "the member of a singletype is no type": "let f (x : singletype 5) : type = x",
}


@pytest.mark.parametrize("engine", ["auto", "paper"])
@pytest.mark.parametrize("name", ILL_TYPED)
def test_it_is_refuted(name, engine):
    result = bluejay.check(ILL_TYPED[name], engine=engine)
    assert result.verdict == "refuted"
    assert "the checker failed" not in [found.reason for found in result.declarations]
