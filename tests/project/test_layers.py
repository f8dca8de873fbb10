import sysconfig
from pathlib import Path

from command_line import ROOT, finish


def test_a_layer_imports_only_from_those_below_it(start):
    linter = Path(sysconfig.get_path("scripts"), "lint-imports")
    ended = finish(start("--no-cache", command=[linter], cwd=ROOT))
    assert ended.status == 0, ended.out
    assert "1 kept, 0 broken" in ended.out
