"""Against a real scheduler and two real workers, on loopback."""

import json
import socket
import sys
from pathlib import Path

import pytest
from command_line import BAD, GOOD, NEEDS_SOLVER, endless, finish, solvers, wait_for

DASK = (sys.executable, "-m", "dask")
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(start, write):
    """Its processes run in another folder, where the files to check are not."""
    with open(write("elsewhere/log", ""), "w") as log:
        there = {"command": DASK, "cwd": "elsewhere", "stdout": log, "stderr": log}
        scheduler = start("scheduler", *LOOPBACK, "--port=0", "--scheduler-file=at.json", **there)
        written = Path("elsewhere/at.json")
        wait_for(lambda: written.exists() and written.read_text().rstrip().endswith("}"))
        address = json.loads(written.read_text())["address"]
        flags = *LOOPBACK, "--nthreads=1", "--no-nanny", "--local-directory=."
        workers = [start("worker", address, *flags, **there) for _ in range(2)]
    wait_for(lambda: Path("elsewhere/log").read_text().count("Registered to") == 2)
    return address, scheduler, workers


def test_a_cluster_gives_the_local_report_and_its_failures_lose_nothing(
    cluster, start, write, bluejay
):
    address, scheduler, workers = cluster
    for number, program in enumerate([NEEDS_SOLVER, GOOD, "let x = (", BAD] * 2):
        write(f"d/{number}.bjy", program)
    write("shared/half.bjy", BAD)
    write("d/importer.bjy", 'let H = import "../shared/half.bjy" let n : int = H.half (-2)')
    assert finish(start("check", "d", "--scheduler", address)) == bluejay("check", "d", "--jobs=1")

    write("hard.bjy", endless("one") + GOOD + endless("two"))
    words = "check", "hard.bjy", "--scheduler", address, "--format=json"
    # A file is split only early in its time, so a slow machine needs some room.
    process = start(*words, "--timeout=10")
    wait_for(lambda: all(map(solvers, workers)))  # The file has been split over both.
    workers[0].kill()
    ended = finish(process)
    assert (ended.status, ended.err) == (0, "")
    assert ended.verdicts == {"one": "inconclusive", "double": "proved", "two": "inconclusive"}

    process = start("check", write("a.bjy", BAD), *words[1:], "--timeout=60")
    wait_for(lambda: solvers(workers[1]))
    scheduler.kill()
    ended = finish(process)
    assert (ended.status, ended.err) == (2, f"bluejay: lost the scheduler at {address}\n")
    assert ended.files[0]["verdict"] == "refuted"


def test_an_unreachable_scheduler_is_a_clear_error(start, write):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        ended = finish(start("check", write("a.bjy", GOOD), "--scheduler", address))
    assert (ended.status, ended.out) == (2, "")
    assert ended.err.startswith(f"bluejay: cannot reach a scheduler at {address}")
    assert ended.err.count("\n") == 1


def test_without_dask_the_extra_is_named(bluejay, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ended = bluejay("check", write("a.bjy", GOOD), "--scheduler", "unused")
    assert ended.status == 2
    assert "`dask` extra" in ended.err
