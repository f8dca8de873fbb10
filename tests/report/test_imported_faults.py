"""A diagnostic names the file that it lies in, and an imported fault is told once."""

import json

import pytest

SHARE = "let share (total : int | total >= 0) : { r : int | r > 0 } = total / 2\n"
USER = 'let {0} = import "lib/money.bjy"\nlet each : int = {0}.share 8\n'


@pytest.fixture
def files(write):
    write("lib/money.bjy", SHARE + "let per n = 100 / n\n")
    return write("a.bjy", USER.format("Money")), write("b.bjy", USER.format("M"))


def errors(ended):
    return [
        (file["path"], found["path"], found["declaration"])
        for file in ended.files
        for found in file["diagnostics"]
        if found["severity"] == "error"
    ]


def test_text_shows_the_imported_line_once(bluejay, files):
    ended = bluejay("check", *files, "lib")
    assert (ended.status, ended.out.count("error["), ended.out.count(SHARE)) == (1, 1, 1)
    assert "--> lib/money.bjy:1:" in ended.out


def test_json_gives_the_fault_to_the_first_importer(bluejay, files):
    ended = bluejay("check", *files, "--format=json")
    assert errors(ended) == [("a.bjy", "lib/money.bjy", "Money.share")]
    assert [file["verdict"] for file in ended.files] == ["refuted", "refuted"]


def test_json_gives_the_fault_to_its_own_file_if_that_is_checked(bluejay, files):
    ended = bluejay("check", *files, "lib", "--format=json")
    assert errors(ended) == [("lib/money.bjy", "lib/money.bjy", "share")]


def test_sarif_points_into_the_imported_file(bluejay, files):
    [result] = json.loads(bluejay("check", *files, "--format=sarif").out)["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == "lib/money.bjy"


def test_each_misuse_of_an_imported_helper_is_a_fault_of_its_own(bluejay, write, files):
    for name in files:
        write(name, 'let M = import "lib/money.bjy"\nlet rate = M.per 0\n')
    ended = bluejay("check", *files, "--format=json")
    assert errors(ended) == [(name, "lib/money.bjy", "rate") for name in files]
    assert ended.files[0]["diagnostics"][0]["chain"][0]["path"] == "a.bjy"


def test_a_run_shows_the_imported_line(bluejay, write, files):
    ended = bluejay("run", write("c.bjy", 'let M = import "lib/money.bjy"\nlet x = M.share 1'))
    assert (ended.status, SHARE in ended.err) == (1, True)
