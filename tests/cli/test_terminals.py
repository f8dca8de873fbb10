"""Real processes, writing to terminals and pipes."""

import os
import pty
import signal
import termios

import pyte
import pytest
from command_line import BAD, GOOD, PATIENCE, endless, finish, read_until


@pytest.fixture
def on_terminal(start):
    """Starts the command on a terminal. Returns it, and the descriptor that shows its screen."""
    screen, device = pty.openpty()
    termios.tcsetwinsize(device, (50, 120))

    def start_there(*words, environment=(), **streams):
        settings = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **dict(environment)}
        process = start(*words, env=settings, **{"stdout": device, "stderr": device, **streams})
        return process, screen

    yield start_there
    os.close(device)
    os.close(screen)


def rendered(output):
    screen = pyte.Screen(120, 50)
    pyte.ByteStream(screen).feed(output)
    return "\n".join(line.rstrip() for line in screen.display).rstrip()


@pytest.mark.parametrize(
    ("environment", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False)]
)
def test_colour(on_terminal, write, environment, coloured):
    _, screen = on_terminal("check", write("a.bjy", BAD), environment=environment)
    assert (b"\x1b[1;31m" in read_until(screen, b"1 refuted")) == coloured


def test_a_slow_check_shows_errors_at_once_and_progress_until_it_ends(on_terminal, write):
    _, screen = on_terminal("check", write("a.bjy", endless() + BAD), "--timeout", "2")
    early = read_until(screen, b"s left")
    assert "0/1 files, 1/2 declarations" in rendered(early)
    assert "error[wrong-type]" in rendered(early)
    final = rendered(early + read_until(screen, b"1 inconclusive"))
    assert final.count("error[wrong-type]") == 1
    assert "declarations" not in final


def test_no_progress_goes_to_a_pipe(start, write):
    ended = finish(start("check", write("a.bjy", endless()), "--timeout", "0.8"))
    assert ended.out.startswith("a.bjy: 1 inconclusive")
    assert (ended.err, "\x1b" in ended.out) == ("", False)


def test_an_ascii_terminal(start, write):
    write("café.bjy", "(* naïve *) " + BAD)
    ended = finish(start("check", ".", env={**os.environ, "PYTHONIOENCODING": "ascii"}))
    assert (ended.status, ended.err) == (1, "")
    assert "--> caf\\xe9.bjy:1:" in ended.out
    source, marks = ended.out.splitlines()[3:5]
    assert source.index("n / 2") == marks.index("^")


@pytest.mark.parametrize("output_format", ["text", "json", "sarif"])
def test_control_characters_never_come_out_raw(bluejay, write, output_format):
    name = write("a\x1b[2J\n\udcff.bjy", "(* \x1b]0;x\x07 \x7f \x9b \u202e *) " + BAD)
    ended = bluejay("check", name, name + "\x07", "--format", output_format)
    assert "wrong-type" in ended.out
    assert ended.out.replace("\n", "").isprintable()


@pytest.mark.parametrize(("program", "status"), [(GOOD, 0), (BAD, 1)])
def test_a_closed_pipe_is_quiet_and_keeps_the_status(start, write, program, status):
    reader, writer = os.pipe()
    os.close(reader)
    process = start("check", write("a.bjy", GOOD), write("b.bjy", program), stdout=writer)
    os.close(writer)
    assert finish(process) == (status, None, "")


def test_a_failing_check_stops_once_its_reader_has_left(start, write):
    reader, writer = os.pipe()
    os.close(reader)
    files = write("a.bjy", BAD), write("b.bjy", endless())
    process = start("check", *files, "--timeout", str(10 * PATIENCE), stdout=writer)
    os.close(writer)
    assert finish(process) == (1, None, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_not_a_success(start, write):
    with open("/dev/full", "w") as full:
        ended = finish(start("check", write("a.bjy", GOOD), stdout=full))
    assert ended == (2, None, "bluejay: cannot write the output: No space left on device\n")


def test_a_small_check_imports_nothing_heavy(start, write):
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    ended = finish(start("check", write("a.bjy", GOOD), env=environment))
    imported = {line.rpartition("|")[2].strip() for line in ended.err.splitlines()}
    assert "bluejay.checker.session" in imported
    heavy = {"rich", "pygls", "watchfiles", "distributed", "z3", "multiprocessing", "dataclasses"}
    assert not imported & {*heavy, "subprocess", "shutil", "json"}


def test_an_error_reaches_a_pipe_while_later_declarations_are_still_checked(start, write):
    process = start("check", write("a.bjy", BAD + endless()), f"--timeout={10 * PATIENCE}")
    seen = read_until(process.stdout.fileno(), b"half (-2)")
    process.send_signal(signal.SIGINT)
    assert (seen.decode() + finish(process).out).count("error[") == 1


def test_a_call_can_be_pasted_from_an_ascii_terminal(start, write):
    write("a.bjy", 'let f (s : string) : unit = assert (s <> "caf\u00e9")')
    ended = finish(start("check", "a.bjy", env={**os.environ, "PYTHONIOENCODING": "ascii"}))
    assert 'f "caf\\u{E9}"' in ended.out
