"""Each fault is caused for real, in real processes."""

import contextlib
import os
import shutil
import signal
import sys
import sysconfig
import venv

import psutil
import pytest
from command_line import (
    BAD,
    GOOD,
    NEEDS_SOLVER,
    PATIENCE,
    ROOT,
    endless,
    finish,
    is_alive,
    solvers,
    wait_for,
    workers,
)

FOR_EVER = f"--timeout={10 * PATIENCE}"


def stalling(name="stalling"):
    """No fifth power is the sum of two others, but Z3 cannot show it."""
    return (
        f"let {name} (a : int | a > 0) (b : int | b > 0) (c : int | c > 0) : unit =\n"
        "  assert (a * a * a * a * a + b * b * b * b * b <> c * c * c * c * c)\n"
    )


def busy_solver(process):
    def find():
        try:
            return next((z3 for z3 in solvers(process) if z3.cpu_times().user > 0.1), None)
        except psutil.NoSuchProcess:
            return None

    return wait_for(find)


def wait_until_gone(processes):
    assert processes
    wait_for(lambda: not any(map(is_alive, processes)))


@pytest.mark.parametrize("jobs", ["--jobs=1", "--jobs=2"])
def test_ctrl_c_in_the_middle_of_a_query_prints_what_was_found(start, write, jobs):
    files = write("a.bjy", BAD), write("b.bjy", GOOD + stalling("one") + stalling("two"))
    process = start("check", *files, jobs, FOR_EVER, "--format=json", start_new_session=True)
    if jobs == "--jobs=2":
        wait_for(lambda: len(workers(process)) == 2)
    # A stopped solver never answers, so the signal is sure to come during a query.
    solver = busy_solver(process)
    solver.suspend()
    children = process.children(recursive=True)
    os.killpg(process.pid, signal.SIGINT)
    ended = finish(process)
    assert (ended.status, ended.err) == (130, "bluejay: interrupted\n")
    assert list(ended.verdicts.values()) == ["refuted", "proved", "inconclusive", "inconclusive"]
    assert "interrupted" in ended.declarations["one"]["reason"]
    with contextlib.suppress(psutil.NoSuchProcess):
        solver.resume()
    wait_until_gone(children)


def test_ctrl_c_ends_a_run_that_loops(start, write):
    write("a.bjy", "let rec spin n = spin (n + 1)\nlet x = spin 0")
    process = start("run", "a.bjy")
    wait_for(lambda: process.cpu_times().user > 0.4)
    process.send_signal(signal.SIGINT)
    assert finish(process) == (130, "", "bluejay: interrupted\n")


@pytest.mark.parametrize("harm", [signal.SIGKILL, signal.SIGSTOP], ids=["dies", "stalls"])
def test_a_solver_that_fails_is_replaced(start, write, harm):
    process = start("check", write("a.bjy", endless()), FOR_EVER, "--format=json")
    first = wait_for(lambda: solvers(process))[0]
    first.send_signal(harm)
    wait_for(lambda: not is_alive(first) and set(solvers(process)) - {first})
    process.send_signal(signal.SIGINT)
    assert finish(process).verdicts == {"endless": "inconclusive"}


def test_a_query_that_stalls_ends_at_the_timeout(bluejay, write):
    ended = bluejay("check", write("a.bjy", stalling()), "--timeout=0.5", "--format=json")
    assert (ended.status, ended.verdicts) == (0, {"stalling": "inconclusive"})


@pytest.fixture
def check_with_bare_python(start, write):
    """Checks with a Python that has only Bluejay and whatever is in the folder `target`."""
    venv.create("bare", symlinks=True)
    command = [os.path.abspath("bare/bin/python"), "-m", "bluejay"]
    path = os.pathsep.join([str(ROOT / "src"), os.path.abspath("target")])
    settings = {"HOME": os.getcwd(), "PYTHONPATH": path}
    return lambda *words: finish(start("check", *words, command=command, env=settings))


@pytest.mark.parametrize(
    ("script", "told"),
    [
        ("echo 'libstdc++.so.6: version not found' >&2; exit 1", "libstdc++.so.6: version not"),
        ("echo 'usage: something else'", "usage: something else"),
        ("kill -9 $$", "status -9"),
        ("while read line; do :; done; exec /bin/sleep 100", "it said nothing"),
    ],
)
def test_a_solver_that_cannot_start_is_a_fault(check_with_bare_python, write, script, told):
    os.chmod(write("bare/bin/z3", f"#!/bin/sh\n{script}\n"), 0o755)
    ended = check_with_bare_python(write("a.bjy", NEEDS_SOLVER), FOR_EVER)
    assert (ended.status, ended.err.count("\n")) == (70, 1)
    assert told in ended.err


def test_the_solver_is_found_where_pip_install_target_puts_it(check_with_bare_python, write):
    write("target/z3_solver-4.13.dist-info/METADATA", "Name: z3-solver\nVersion: 4.13\n")
    write("target/z3_solver-4.13.dist-info/RECORD", "../../bin/z3,,\nz3/z3.py,,\n")
    os.mkdir("target/bin")
    os.symlink(shutil.which("z3", path=sysconfig.get_path("scripts")), "target/bin/z3")
    ended = check_with_bare_python(write("a.bjy", NEEDS_SOLVER))
    assert (ended.status, ended.err) == (1, "")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_process_with_over_a_thousand_open_files_can_check(start, write, jobs):
    program = (
        "import os, resource, runpy;"
        "resource.setrlimit(resource.RLIMIT_NOFILE, (2000, 2000));"
        "held = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)];"
        "runpy.run_module('bluejay', run_name='__main__')"
    )
    files = [write(f"{number}.bjy", NEEDS_SOLVER) for number in range(6)]
    command = [sys.executable, "-c", program]
    ended = finish(start("check", *files, f"--jobs={jobs}", FOR_EVER, command=command))
    assert (ended.status, ended.err) == (1, "")


def test_a_missing_solver_is_explained(check_with_bare_python, write):
    ended = check_with_bare_python(write("a.bjy", NEEDS_SOLVER), write("b.bjy", GOOD))
    assert ended.status == 70
    assert "pip install z3-solver" in ended.err
    assert ended.err.count("\n") == 1
    assert "b.bjy: 1 proved" in ended.out


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a busy solver ends with its query")
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM], ids=["KILL", "TERM"])
def test_no_child_outlives_its_parent(start, write, jobs, ending):
    write("a.bjy", stalling("one") + stalling("two"))
    process = start("check", "a.bjy", f"--jobs={jobs}", FOR_EVER)
    wait_for(lambda: jobs == 1 or len(workers(process)) == 2)
    busy_solver(process)
    children = process.children(recursive=True)
    process.send_signal(ending)
    wait_until_gone(children)


def test_a_fault_of_ours_is_one_line_and_spares_the_other_files(bluejay, write, monkeypatch):
    from bluejay.workers import task

    def faulty(data, path, *rest, check_source=task.check_source, **keywords):
        if path == "a.bjy":
            raise KeyError("two\nlines")
        return check_source(data, path, *rest, **keywords)

    monkeypatch.setattr(task, "check_source", faulty)
    ended = bluejay("check", write("a.bjy", GOOD), write("b.bjy", BAD), "--format=json")
    assert ended.status == 70
    assert ended.err.startswith("bluejay: a.bjy: internal error: KeyError")
    assert ended.err.count("\n") == 1
    assert [file["verdict"] for file in ended.files] == ["inconclusive", "refuted"]
