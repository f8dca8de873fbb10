"""Runs the examples in the manual. `--snapshot-update` writes their output into the pages."""

import doctest
import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest
from command_line import BAD, PATIENCE, ROOT, without_timings

from bluejay.checker.options import ENGINES
from bluejay.report.codes import CODES
from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(?P<kind>\w*)(?: file=(?P<file>\S+))?\n(?P<body>.*?)^```$", re.M | re.S)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def transcript(body):
    """The commands of a console block, each with the output that it gives now."""
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    lines, status = [], 0
    for command in re.findall(r"^\$ (.*)$", body, re.M):
        ended = subprocess.run(
            ["bash", "-c", f"(exit {status}); {command}"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**os.environ, "PATH": path, "PYTHONUTF8": "1"},
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        )
        status = ended.returncode
        lines.append(f"$ {command}\n{ended.stdout}")
    return "".join(lines)


@each_page
def test_examples_give_the_output_shown(page, write, pytestconfig):
    Path("examples").symlink_to(ROOT / "examples")
    names = {}

    def follow(block):
        kind, file, body = block.group("kind", "file", "body")
        if file:
            write(file, body)
        elif kind == "ocaml":
            parse(decode(body))
        elif kind == "pycon":
            session = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(session, clear_globs=False).failed == 0
            names.update(session.globs)
        elif kind == "console" and without_timings(now := transcript(body)) != without_timings(
            body
        ):
            return f"```console\n{now}```"
        return block[0]

    text = page.read_text(encoding="utf-8")
    current = BLOCK.sub(follow, text)
    if pytestconfig.option.update_snapshots and current != text:
        page.write_text(current, encoding="utf-8")
    assert page.read_text(encoding="utf-8") == current


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_code_is_shown_under_its_own_heading():
    text = (ROOT / "docs/diagnostics.md").read_text(encoding="utf-8")
    sections = dict(section.split("\n", 1) for section in text.split("\n### ")[1:])
    assert sorted(sections) == sorted(CODES)
    assert [code for code, section in sections.items() if f"[{code}]: " not in section] == []


def test_every_engine_and_json_key_is_described(bluejay, write):
    text = (ROOT / "docs/cli.md").read_text(encoding="utf-8")
    keys = re.findall(r'"(\w+)":', bluejay("check", write("a.bjy", BAD), "--format=json").out)
    first_cells = " ".join(re.findall(r"^\| (`[^|]*)", text, re.M))
    assert [name for name in (*ENGINES, *keys) if f"`{name}`" not in first_cells] == []


def test_every_flag_is_described(bluejay):
    text = (ROOT / "docs/cli.md").read_text(encoding="utf-8")
    helps = "".join(bluejay(command, "--help").out for command in ("check", "run", "translate"))
    assert [flag for flag in re.findall(r"--[a-z-]+", helps) if f"`{flag}" not in text] == []
