import pytest

import bluejay

TWO_ERRORS = """\
let fine (x : int) : int = x
let first (x : int) : bool = x
let second (x : bool) : int = x
"""


def check(program, **options):
    return bluejay.check(program, engine="paper", **options)


def marked(program, diagnostic):
    return program.splitlines()[diagnostic.line - 1][
        diagnostic.column - 1 : diagnostic.end_column - 1
    ]


@pytest.mark.parametrize(
    ("program", "declaration", "text"),
    [
        ("let a = 1\nlet f (x : int) : bool = x", "f", "f"),
        ("let share n = 12 / n\nlet g (x : int) : int = share (x - 9)", "g", "12 / n"),
        ("let rec f (x : int) : int = 0\nlet n = 1 + f true", "n", "f true"),
        ("let rec f (x : int) : int = 0\nand g (x : int) : bool = x", "g", "g"),
        ("let f (x : int) : int =\n  let y : bool = x in 0", "f", "y"),
        ("let r = { a = 1 }\nlet b = r.b", "b", "r"),
        ("let f x = x + 1 in\nf true", "(result)", "x + 1"),
    ],
)
def test_an_error_names_its_declaration_and_marks_the_users_code(program, declaration, text):
    (diagnostic,) = check(program).diagnostics
    assert (diagnostic.declaration, marked(program, diagnostic)) == (declaration, text)


def test_the_report(bluejay, write, snapshot):
    source = "let stock (n : int) : { m : int | m >= 0 } =\n  if n == 4096 then -1 else 0\n"
    ended = bluejay("check", "--engine", "paper", write("stock.bjy", source))
    assert ended.status == 1
    assert source + "\n" + ended.out == snapshot


def test_the_search_ends_at_the_first_error():
    result = check(TWO_ERRORS)
    (culprit,) = [found.name for found in result.declarations if found.verdict == "refuted"]
    others = {found.reason for found in result.declarations if found.name != culprit}
    assert others == {f"the search ended at the error in `{culprit}`"}


def test_only_passes_over_other_errors():
    assert [found.declaration for found in check(TWO_ERRORS, only="second").diagnostics] == [
        "second"
    ]
    (hidden,) = check("let a : int = true let b : int = true", only="b").declarations
    assert (hidden.verdict, hidden.reason) == ("inconclusive", "some runs end at an error in `a`")


@pytest.mark.parametrize(("depth", "verdict"), [(55, "refuted"), (65, "inconclusive")])
def test_the_search_goes_sixty_branches_deep(depth, verdict):
    program = (
        "let rec go n = if n == 0 then assert false else if input == 50 then go (n - 1) else () "
        f"let it = go {depth}"
    )
    declaration = check(program).declarations[-1]
    assert declaration.verdict == verdict
    assert verdict == "refuted" or declaration.reason == "the search was pruned at 60 branches"


def test_a_long_program_is_run_to_its_end():
    program = "let n0 = 0 " + " ".join(f"let n{i + 1} = n{i} + 1" for i in range(500))
    (diagnostic,) = check(program + " let it = assert (n500 + n3 <> 503)").diagnostics
    assert diagnostic.declaration == "it"


def test_a_cut_run_forbids_a_proof():
    declaration = check("let rec spin x = spin x let it = spin 0").declarations[-1]
    assert declaration.reason == "a run was cut at 50,000 steps"


def test_an_endless_search_ends_at_the_timeout():
    program = "let f (x : mu t. `L of unit | `N of { a : t; b : t }) : int = 0"
    assert "out of time" in check(program, timeout=0.2).declarations[0].reason


def test_a_seed_fixes_the_search():
    def drawn(seed):
        return check("let f (x : int) (y : int) : bool = x", seed=seed).diagnostics[0].events

    assert drawn(1) == drawn(1)
    assert len({drawn(seed) for seed in range(5)}) > 1


def test_the_parametricity_alarm_is_kept_and_named():
    program = "let f (same : (a : type) -> a -> a) : unit = assert (same bool true)"
    (diagnostic,) = check(program).diagnostics
    assert "polymorphic" in diagnostic.hint
    assert check("let f (type a) (x : a) : int = x").diagnostics[0].hint is None
