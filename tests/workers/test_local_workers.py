import os
import resource
import signal
import sys
import time

import pytest
from command_line import (
    BAD,
    GOOD,
    NEEDS_SOLVER,
    ROOT,
    endless,
    finish,
    solvers,
    wait_for,
    workers,
)

WITH_START_METHOD = """
import multiprocessing, sys
from bluejay.cli.main import run_command
multiprocessing.set_start_method(sys.argv[1])
status = run_command(sys.argv[2:])
assert "bluejay.workers.pool" in sys.modules
sys.exit(status)
"""
LATE_ERROR = """
let rec count n = if n == 0 then true else count (n - 1)
let late (n : int) : int = count 200000
let caller (n : int) : int = late n + 1
"""
TWO_HARD = endless("one") + GOOD + endless("two")


def two_workers(process):
    return wait_for(lambda: len(found := workers(process)) == 2 and found)


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_the_report_is_the_same_with_any_number_of_jobs(start, write, bluejay, method):
    for number, program in enumerate([NEEDS_SOLVER, GOOD, "let x = (", BAD + GOOD] * 5):
        write(f"d/{number:02}.bjy", program)
    words = "check", "d", "gone.bjy", str(ROOT / "examples/pricing.bjy")
    command = [sys.executable, "-c", WITH_START_METHOD, method]
    process = start(*words, "--jobs", "3", command=command)
    assert finish(process) == bluejay(*words, "--jobs", "1")


def test_the_hard_declarations_of_one_file_get_a_worker_each(start, write):
    process = start("check", write("a.bjy", TWO_HARD), "--jobs=4", "--timeout=3", "--format=json")
    two_workers(process)
    ended = finish(process)
    assert list(ended.verdicts.items()) == [
        ("one", "inconclusive"),
        ("double", "proved"),
        ("two", "inconclusive"),
    ]
    assert "out of time" in ended.declarations["two"]["reason"]


def test_an_error_is_reported_once_when_its_caller_is_in_another_worker(bluejay, write):
    ended = bluejay(
        "check", write("a.bjy", LATE_ERROR), "--jobs=2", "--timeout=30", "--format=json"
    )
    assert [found["declaration"] for found in ended.files[0]["diagnostics"]] == ["late"]
    assert "relies on `late`" in ended.declarations["caller"]["reason"]


def test_one_hard_declaration_stays_where_it_is(start, write):
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    ended = finish(start("check", write("a.bjy", endless()), "--timeout=1.2", env=environment))
    assert "bluejay.workers.driver" in ended.err
    assert "bluejay.workers.pool" not in ended.err


def starve(worker):
    """The cap stops the worker from growing. A Z3 inherits it, so it must leave room for one."""
    wait_for(lambda: solvers(worker))
    cap = worker.memory_info().vms * 3 // 4
    worker.rlimit(resource.RLIMIT_AS, (cap, cap))


@pytest.mark.parametrize(
    ("harm", "reason"),
    [
        (lambda worker: worker.kill(), "its worker was killed"),
        (lambda worker: worker.terminate(), "its worker died"),
        pytest.param(
            starve, "memory", marks=pytest.mark.skipif(sys.platform != "linux", reason="prlimit")
        ),
    ],
)
def test_a_lost_worker_costs_only_its_declaration(start, write, harm, reason):
    process = start("check", write("a.bjy", TWO_HARD), "--jobs=2", "--timeout=3", "--format=json")
    harm(two_workers(process)[0])
    ended = finish(process)
    assert (ended.status, ended.err, ended.verdicts["double"]) == (0, "", "proved")
    reasons = [ended.declarations[name]["reason"] for name in ("one", "two")]
    assert sorted(reason in given for given in reasons) == [False, True]


def test_declarations_that_shared_a_lost_worker_go_on_in_others(start, write):
    write("a.bjy", "".join(endless(name) for name in "abcd"))
    process = start("check", "a.bjy", "--jobs=2", "--timeout=3", "--format=json")
    two_workers(process)[0].kill()
    reasons = [found["reason"] for found in finish(process).declarations.values()]
    assert ["out of time" in reason for reason in reasons] == [True] * 4


def test_a_slow_reader_costs_no_verdict(start, write):
    for number in range(40):
        write(f"d/{number:02}.bjy", f"let f (n : int) : bool = [{'n; ' * 40}]\n" * 12)
    process = start("check", "d", "--jobs=2", "--timeout=2")
    wait_for(lambda: workers(process))
    time.sleep(5)  # The pipe fills up, and the tasks in flight become older than their timeout.
    assert finish(process).out.count(": 12 refuted\n") == 40


def test_a_worker_that_hangs_is_stopped_after_the_timeout(start, write):
    process = start("check", write("a.bjy", TWO_HARD), "--jobs=2", "--timeout=3", "--format=json")
    worker = two_workers(process)[0]
    worker.send_signal(signal.SIGSTOP)
    ended = finish(process)
    assert ended.verdicts["one"] == ended.verdicts["two"] == "inconclusive"
    assert not worker.is_running()


def test_a_worker_that_hangs_before_its_first_word_is_stopped_too(start, write):
    silent = "import time, bluejay.workers.pool as pool; pool._serve = lambda *_: time.sleep(60)"
    command = [sys.executable, "-c", silent + WITH_START_METHOD, "fork"]
    words = "check", write("a.bjy", TWO_HARD), "--jobs=2", "--timeout=3", "--format=json"
    process = start(*words, command=command)
    stuck = two_workers(process)
    verdicts = finish(process).verdicts
    assert verdicts == {"one": "inconclusive", "double": "proved", "two": "inconclusive"}
    assert not any(worker.is_running() for worker in stuck)
