import json
import os

import pytest
from command_line import BAD, GOOD, endless

import bluejay as package


@pytest.mark.parametrize(
    ("program", "flags", "status"),
    [
        (GOOD, [], 0),
        (GOOD, ["--require-proof"], 0),
        ("", ["--require-proof"], 0),
        (BAD, [], 1),
        ("let x = (", [], 2),
        (endless(), ["--timeout", "0.1"], 0),
        (endless(), ["--timeout", "0.1", "--require-proof"], 3),
        (BAD + endless(), ["--timeout", "0.5", "--require-proof"], 1),
    ],
)
def test_exit_status(bluejay, write, program, flags, status):
    ended = bluejay("check", write("a.bjy", program), *flags)
    assert (ended.status, ended.err) == (status, "")


def test_json_has_the_promised_keys(bluejay, write):
    ended = bluejay("check", "--format", "json", write("a.bjy", GOOD + BAD))
    assert json.loads(ended.out)["version"] == 1
    [file] = ended.files
    assert (file["path"], file["verdict"]) == ("a.bjy", "refuted")
    assert 0 < file["seconds"] < 10
    common = {"path": "a.bjy", "reason": None, "annotated": True, "assumes": [], "member_of": None}
    assert file["declarations"] == [
        {"name": "double", "line": 1, "verdict": "proved", "proof": "all paths", **common},
        {"name": "half", "line": 2, "verdict": "refuted", "proof": None, **common},
    ]
    assert file["diagnostics"] == [
        {
            "severity": "error",
            "code": "wrong-type",
            "declaration": "half",
            "message": "`half` does not have its declared type",
            "path": "a.bjy",
            "line": 2,
            "column": BAD.index("n / 2") + 1,
            "end_line": 2,
            "end_column": len(BAD),
            "call": "half (-2)",
            "expected": "{ h : int | h >= 0 }",
            "actual": "-1",
            "events": [],
            "chain": [],
            "example": None,
            "because": [],
            "calls": [],
            "hint": None,
        }
    ]


def test_a_folder_stands_for_its_programs_in_order(bluejay, write):
    for name in ("d/b.bjy", "d/a/z.bjy", "d/c é.BJY", "d/notes.txt", "d/.git/x.bjy", "d/.#b.bjy"):
        write(name, GOOD)
    os.mkfifo("d/pipe.bjy")
    os.symlink("..", "d/a/loop")
    ended = bluejay("check", "d", "./d/b.bjy", "--format", "json")
    assert [file["path"] for file in ended.files] == ["d/a/z.bjy", "d/b.bjy", "d/c é.BJY"]


def test_what_cannot_be_read_is_named_and_the_rest_is_checked(bluejay, write):
    os.mkdir("empty")
    os.mkdir("links")
    os.symlink("gone", "links/broken.bjy")
    ended = bluejay("check", "missing.bjy", "empty", "links", write("a.bjy", BAD))
    assert ended.status == 2
    assert "cannot read missing.bjy: no such file or directory" in ended.out
    assert "cannot read empty: there is no .bjy file" in ended.out
    assert "cannot read links/broken.bjy" in ended.out
    assert ended.out.endswith("a.bjy: 1 refuted\n\n4 files: 3 invalid, 1 refuted\n")


def test_standard_input(bluejay):
    ended = bluejay("check", "-", stdin=BAD.encode())
    assert ended.status == 1
    assert "--> <stdin>:1:" in ended.out
    assert BAD in ended.out


def test_an_endless_stream_is_refused(bluejay):
    [file] = bluejay("check", "/dev/zero", "--format", "json").files
    assert file["verdict"] == "invalid"


def test_flags_may_come_between_paths_and_a_path_may_look_like_a_flag(bluejay, write):
    a, b, c = (write(name, GOOD) for name in ("a.bjy", "b.bjy", "-c.bjy"))
    ended = bluejay("check", a, "--format", "json", b, "--", c)
    assert [file["path"] for file in ended.files] == [a, b, c]


def test_only_leaves_out_other_declarations_and_files(bluejay, write):
    ended = bluejay("check", write("a.bjy", GOOD + BAD), write("b.bjy", BAD), "--only", "double")
    assert ended == (0, "a.bjy: 1 proved (all paths)\n", "")


def test_only_refuses_a_name_that_no_file_declares(bluejay, write):
    ended = bluejay("check", write("a.bjy", BAD), "--only", "hlaf")
    assert ended == (2, "", "bluejay: --only: no declaration is named `hlaf`\n")


def test_no_wrap_leaves_uses_unchecked(bluejay, write):
    write("a.bjy", "let same (n : int) : int = n\nlet use = same true\n")
    assert bluejay("check", "a.bjy").status == 1
    assert bluejay("check", "a.bjy", "--no-wrap").status == 0


def test_dialect_overrides_detection(bluejay, write):
    write("a.bjy", "let x = 1 in x + 1")
    assert bluejay("check", "a.bjy", "--dialect", "2024").status == 0
    assert bluejay("check", "a.bjy", "--dialect", "current").status == 2


def test_the_random_engine_proves_nothing_that_it_drew_for(bluejay, write):
    write("a.bjy", GOOD)
    ended = bluejay("check", "a.bjy", "--engine=random", "--timeout=0.1", "--format=json")
    assert ended.verdicts == {"double": "inconclusive"}


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["a.bjy"], "bluejay check a.bjy"),
        (["chekc"], "`chekc` is not a command"),
        (["check"], "name a file"),
        (["check", "a", "--timeout", "0"], "--timeout: expected a number of seconds above 0"),
        (["check", "a", "--timeout", "nan"], "--timeout"),
        (["check", "a", "--timeout", "soon"], "--timeout"),
        (["check", "a", "--jobs", "0"], "--jobs: expected a whole number above 0"),
        (["check", "a", "--format", "xml"], "--format"),
        (["check", "a", "--time", "1"], "unrecognized arguments: --time"),
        (["check", "a", "--\x1b[2J"], "--\\x1b[2J"),
        (["check", "-", "--watch"], "cannot watch standard input"),
        (["check", "gone/a.bjy", "--watch"], "there is no such folder"),
        (["run"], "name one file"),
        (["translate", "a", "b"], "name one file"),
    ],
)
def test_bad_usage_is_one_line(bluejay, words, complaint):
    ended = bluejay(*words)
    assert (ended.status, ended.out) == (2, "")
    assert complaint in ended.err
    assert ended.err.count("\n") == 1


@pytest.mark.parametrize("command", ["", "check", "run", "translate", "lsp"])
def test_help(bluejay, command):
    ended = bluejay(*command.split(), "--help")
    assert ended.status == 0
    assert ended.out.startswith(f"usage: bluejay {command}")


def test_version(bluejay):
    assert bluejay("--version") == (0, f"bluejay {package.__version__}\n", "")


def test_a_file_whose_name_starts_with_a_dash_is_no_flag(bluejay, write):
    """As the pre-commit hook is called: the user's arguments, then the files, with no `--`."""
    ended = bluejay("check", "--timeout", "30", write("-x.bjy", BAD))
    assert (ended.status, ended.out.splitlines()[-1]) == (1, "-x.bjy: 1 refuted")
