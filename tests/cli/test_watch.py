import os
import signal

import pytest
from command_line import BAD, GOOD, PATIENCE, endless, finish, read_until


@pytest.mark.parametrize("path", ["d/a.bjy", "d"])
def test_checks_again_when_an_editor_replaces_the_file(start, write, path):
    write("d/a.bjy", BAD)
    process = start("check", path, "--watch")
    read_until(process.stdout.fileno(), b"a.bjy: 1 refuted")
    os.replace(write("d/a.bjy~", GOOD), "d/a.bjy")
    read_until(process.stdout.fileno(), b"a.bjy: 1 proved")
    process.send_signal(signal.SIGINT)
    ended = finish(process)
    assert ended.status == 130
    assert "Traceback" not in ended.err


def test_a_new_file_is_checked_and_an_unchanged_one_keeps_its_result(start, write):
    write("d/a.bjy", GOOD)
    process = start("check", "d", "--watch", "--format", "json")
    first = read_until(process.stdout.fileno(), b"\n")
    os.replace(write("b.bjy", BAD), "d/b.bjy")
    second = read_until(process.stdout.fileno(), b"refuted")
    assert second.startswith(first.removesuffix(b"]}\n"))  # Even its `seconds` are the same.


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_save_cancels_the_check_that_it_outdates(start, write, jobs):
    files = write("a.bjy", GOOD), write("b.bjy", endless("one") + endless("two"))
    process = start("check", *files, "--watch", "--jobs", jobs, "--timeout", str(10 * PATIENCE))
    read_until(process.stdout.fileno(), b"a.bjy: 1 proved")
    write("b.bjy", BAD)
    read_until(process.stdout.fileno(), b"b.bjy: 1 refuted")
