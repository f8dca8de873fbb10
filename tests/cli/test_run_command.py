import subprocess

import pytest
from command_line import BAD, GOOD, PATIENCE

DIFFERENCE = "let a = input\nlet b = input\nlet difference = a - b\n"


def test_prints_the_last_value_alone(bluejay, write):
    assert bluejay("run", write("a.bjy", GOOD + "let xs = [double 2; 5]")) == (0, "[4; 5]\n", "")


@pytest.mark.parametrize("words", [["--input", "-3,4"], ["--input=-3, +4"]])
def test_input_from_the_flag(bluejay, write, words):
    assert bluejay("run", *words, write("a.bjy", DIFFERENCE), stdin=b"9 9").out == "-7\n"


def test_input_from_standard_input(bluejay, write):
    typed = b"\xef\xbb\xbf1" + b"0" * 5000 + b"\r\n\r\n1\r\nnever read"
    assert bluejay("run", write("a.bjy", DIFFERENCE), stdin=typed).out == "9" * 5000 + "\n"


def test_does_not_wait_for_input_that_it_does_not_need(start, write):
    process = start("run", write("a.bjy", "let x = 3"), stdin=subprocess.PIPE)
    assert process.wait(PATIENCE) == 0


@pytest.mark.parametrize(
    ("program", "words", "status", "complaint"),
    [
        (DIFFERENCE, ["--input", "1,two"], 2, "--input: `two` is not an integer"),
        (DIFFERENCE, [], 2, "standard input: `1.5` is not an integer"),
        (DIFFERENCE, ["--input", "1"], 2, "[no-input]"),
        ("let x = (", [], 2, "error[syntax]"),
        ("let x = 1 / 0", [], 1, "error[division-by-zero]"),
        (BAD + "let x = half (-2)", [], 1, "error[wrong-type]"),
        ("let x = assume false", [], 0, "[discarded]"),
    ],
)
def test_other_endings_go_to_standard_error(bluejay, write, program, words, status, complaint):
    ended = bluejay("run", write("a.bjy", program), *words, stdin=b"1.5")
    assert (ended.status, ended.out) == (status, "")
    assert complaint in ended.err


def test_no_wrap(bluejay, write):
    write("a.bjy", "let same (n : int) : int = n\nlet use = same true\n")
    assert bluejay("run", "a.bjy").status == 1
    assert bluejay("run", "a.bjy", "--no-wrap").out == "true\n"


@pytest.mark.parametrize("command", ["run", "translate"])
def test_a_missing_file_is_named(bluejay, command):
    ended = bluejay(command, "gone.bjy")
    assert ended == (2, "", "bluejay: cannot read gone.bjy: no such file or directory\n")


@pytest.mark.parametrize(("program", "status"), [(GOOD, 0), (BAD, 1)])
def test_a_translation_keeps_its_verdict(bluejay, program, status):
    translated = bluejay("translate", "-", stdin=program.encode())
    assert translated.status == 0
    assert bluejay("check", "-", stdin=translated.out.encode()).status == status


def test_translate_shows_a_syntax_error(bluejay, write):
    ended = bluejay("translate", write("a.bjy", "let x = ("))
    assert (ended.status, ended.out) == (2, "")
    assert "--> a.bjy:1:" in ended.err
