import shlex
import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import yaml
from command_line import BAD, NEEDS_SOLVER, ROOT, finish


def test_an_installed_wheel_has_its_solver_and_its_library(start, write):
    """Offline: the new environment borrows this one's `z3`, and is not on PATH."""
    python = [sys.executable, "-m"]
    built = finish(start("build", "--wheel", "--no-isolation", "-o", "dist", ROOT, command=python))
    assert built.status == 0, built.err
    [wheel] = Path("dist").iterdir()
    venv.create("new", symlinks=True)
    install = "pip", "--python", "new/bin/python", "install", "--no-deps", "--no-index", wheel
    assert finish(start(*install, command=python)).status == 0
    shutil.copy(Path(sysconfig.get_path("scripts"), "z3"), "new/bin")

    installed = {"command": [Path("new/bin/bluejay").absolute()], "env": {"PATH": ""}}
    write("a.bjy", NEEDS_SOLVER)
    for engine in ("concolic", "paper"):
        ended = finish(start("check", "a.bjy", "--engine", engine, **installed))
        assert (ended.status, ended.err) == (1, "")
    shutil.copytree(ROOT / "examples/settings", "settings")
    flags = "--only=round_trip", "--timeout=60", "--format=json"
    ended = finish(start("check", "settings/main.bjy", *flags, **installed))
    assert (ended.status, ended.err, ended.verdicts["round_trip"]) == (1, "", "refuted")
    assert list(Path("new").glob("lib/*/site-packages/bluejay/py.typed"))


def test_the_pre_commit_hook_fails_on_an_error(bluejay, write):
    [hook] = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    program, *words = shlex.split(hook["entry"])
    assert (program, bluejay(*words, write("a.bjy", BAD)).status) == ("bluejay", 1)
