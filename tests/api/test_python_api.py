import itertools
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from command_line import BAD, GOOD, NEEDS_SOLVER, endless, finish

import bluejay


def test_a_string_is_source_text():
    result = bluejay.check(GOOD + BAD)
    assert (result.path, result.verdict) == ("<string>", "refuted")
    assert [(d.name, d.verdict) for d in result.declarations] == [
        ("double", "proved"),
        ("half", "refuted"),
    ]
    assert result.diagnostics[0].call == "half (-2)"
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_path_is_a_file(write):
    path = Path(write("a.bjy", (GOOD + "let four = double 2").encode("utf-16")))
    assert (bluejay.check(path).path, bluejay.check(path).verdict) == ("a.bjy", "proved")
    assert bluejay.run(path) == bluejay.RunResult(status="finished", value="4")
    assert bluejay.check(bluejay.translate(path)).verdict == "proved"


def test_a_missing_file(tmp_path):
    path = tmp_path / "gone.bjy"
    assert bluejay.check(path).verdict == "invalid"
    assert bluejay.run(path).diagnostic.code == "unreadable"
    with pytest.raises(FileNotFoundError):
        bluejay.translate(path)


def test_a_syntax_error():
    assert bluejay.check("let x = )").diagnostics[0].code == "syntax"
    assert bluejay.run("let x = )").status == "invalid"
    with pytest.raises(ValueError, match="<string>:1:9: "):
        bluejay.translate("let x = )")


@pytest.mark.parametrize("only", ["double", ["double"]])
def test_only(only):
    assert bluejay.check(GOOD + BAD, only=only).verdict == "proved"


def test_inputs_are_taken_as_they_are_needed():
    assert bluejay.run("let x = [input; input]", inputs=itertools.count(5)).value == "[5; 6]"
    assert bluejay.run("let x = input").status == "stopped"


@pytest.mark.parametrize(
    ("function", "arguments", "error", "message"),
    [
        (bluejay.check, {"program": b"let x = 1"}, TypeError, "program must be str or PathLike"),
        (bluejay.check, {"timeout": "1"}, TypeError, "timeout"),
        (bluejay.check, {"timeout": 0}, ValueError, "timeout"),
        (bluejay.check, {"timeout": float("nan")}, ValueError, "timeout"),
        (bluejay.check, {"only": [1]}, TypeError, "only"),
        (bluejay.check, {"only": "y"}, ValueError, "no declaration is named 'y'"),
        (bluejay.check, {"engine": "fast"}, ValueError, "engine must be one of 'auto'"),
        (bluejay.check, {"dialect": 2024}, ValueError, "dialect"),
        (bluejay.check, {"seed": 1.5}, TypeError, "seed"),
        (bluejay.run, {"inputs": 3}, TypeError, "inputs"),
        (bluejay.run, {"inputs": [True]}, TypeError, "inputs must be int, not bool"),
        (bluejay.translate, {"wrap": "no"}, TypeError, "wrap"),
    ],
)
def test_bad_arguments(function, arguments, error, message):
    with pytest.raises(error, match=message):
        function(**{"program": "let x = input", **arguments})


def test_checks_may_run_in_several_threads():
    programs = [GOOD, BAD, NEEDS_SOLVER] * 3
    with ThreadPoolExecutor(3) as threads:
        verdicts = [result.verdict for result in threads.map(bluejay.check, programs)]
    assert verdicts == ["proved", "refuted", "refuted"] * 3


CALLER = """
import gc, os, random, resource, signal, sys, threading
import psutil

def state():
    me = psutil.Process()
    return (
        sys.getrecursionlimit(), sys.get_int_max_str_digits(), sys.getswitchinterval(),
        threading.stack_size(), threading.active_count(), gc.isenabled(), gc.get_threshold(),
        gc.get_freeze_count(), random.getstate(), os.getcwd(), dict(os.environ), me.num_fds(),
        [signal.getsignal(number) for number in signal.Signals],
        signal.getitimer(signal.ITIMER_REAL), me.children(),
        [resource.getrlimit(limit) for limit in (resource.RLIMIT_AS, resource.RLIMIT_STACK)],
    )

before = state()
import bluejay
print(bluejay.check(sys.argv[1], timeout=1.5).verdict, bluejay.run(sys.argv[2]).value)
bluejay.translate(sys.argv[1])
assert state() == before
"""


def test_the_callers_process_is_left_as_it_was(start):
    deep = "let rec sum n = if n == 0 then 0 else n + sum (n - 1)\nlet total = sum 50000"
    ended = finish(start("-c", CALLER, NEEDS_SOLVER + endless(), deep, command=[sys.executable]))
    assert ended == (0, "refuted 1250025000\n", "")
