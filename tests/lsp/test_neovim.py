"""The manual's snippet for Neovim, in a real one."""

import json
import os
import re
import shutil
import subprocess
import sysconfig

import pytest
from command_line import BAD, GOOD, PATIENCE, ROOT

PATH = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
NEOVIM = shutil.which("nvim")
OLDEST = (0, 11)
SESSION = f"""
local function hints()
  local labels = {{}}
  for _, each in ipairs(vim.lsp.inlay_hint.get({{ bufnr = 0 }})) do
    labels[each.inlay_hint.position.line + 1] = each.inlay_hint.label
  end
  return labels
end
local function wait(condition) assert(vim.wait({PATIENCE * 1000}, condition, 20), "in vain") end

wait(function() return #vim.diagnostic.get(0) > 0 and hints()[2] == "refuted" end)
local found = vim.diagnostic.get(0)[1]
vim.api.nvim_buf_set_lines(0, 1, 2, true, {{ "let half (n : int) : int = n / 2" }})
wait(function() return #vim.diagnostic.get(0) == 0 and (hints()[2] or ""):find("^proved") end)
io.stdout:write(vim.json.encode({{ found.lnum, found.col, found.code }}))
"""


@pytest.fixture
def neovim():
    if NEOVIM is None:
        pytest.skip("there is no `nvim` on PATH")
    banner = subprocess.check_output([NEOVIM, "--version"], text=True, timeout=PATIENCE)
    version = re.match(r"NVIM v(\d+)\.(\d+)", banner)
    if tuple(map(int, version.groups())) < OLDEST:
        pytest.skip(f"the snippet needs Neovim 0.11 or later, and PATH has {version[0]}")
    return NEOVIM


def test_an_error_shows_and_goes_with_an_unsaved_fix(neovim, write, tmp_path):
    [snippet] = re.findall(r"```lua\n(.*?)```", (ROOT / "docs/editors.md").read_text(), re.S)
    words = ["--headless", "-n", "-i", "NONE", "-u", write("init.lua", snippet)]
    words += [write("a.bjy", GOOD + BAD), "-S", write("session.lua", SESSION), "-c", "qall!"]
    # The user's own settings for Neovim must not be read.
    kept = {name: value for name, value in os.environ.items() if name.startswith("PYTHON")}
    ended = subprocess.run(
        [neovim, *words],
        env={**kept, "PATH": PATH, "HOME": str(tmp_path)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=3 * PATIENCE,
        check=False,
    )
    assert ended.stdout, ended.stderr
    assert json.loads(ended.stdout) == [1, BAD.index("n / 2"), "wrong-type"]
