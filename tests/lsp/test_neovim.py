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
NEOVIM = shutil.which("nvim", path=sysconfig.get_path("scripts"))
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


@pytest.mark.skipif(NEOVIM is None, reason="the Neovim wheel is not installed")
def test_an_error_shows_and_goes_with_an_unsaved_fix(write, tmp_path):
    [snippet] = re.findall(r"```lua\n(.*?)```", (ROOT / "docs/editors.md").read_text(), re.S)
    words = ["--headless", "-n", "-i", "NONE", "-u", write("init.lua", snippet)]
    words += [write("a.bjy", GOOD + BAD), "-S", write("session.lua", SESSION), "-c", "qall!"]
    ended = subprocess.run(
        [NEOVIM, *words],
        env={"PATH": PATH, "HOME": str(tmp_path)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=3 * PATIENCE,
        check=False,
    )
    assert ended.stdout, ended.stderr
    assert json.loads(ended.stdout) == [1, BAD.index("n / 2"), "wrong-type"]
