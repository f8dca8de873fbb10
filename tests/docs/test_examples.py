import pytest
from command_line import ROOT

import bluejay

EXAMPLES = ROOT / "examples"
BUGS = {
    "avl_tree": ("insert", "wrong-type"),
    "calendar": ("tomorrow", "wrong-type"),
    "functor": ("Range", "wrong-operand"),
    "optimizer": ("optimize", "wrong-type"),
    "orders": ("step", "no-match"),
    "pricing": ("to_pay", "wrong-type"),
    "retry": ("next_delay", "wrong-type"),
    "settings/main": ("round_trip", "wrong-type"),
    "sorting": ("insert", "wrong-type"),
}
BEYOND_PROOF = "settings/main"


def test_every_example_is_listed_and_has_a_fix():
    for folder in (EXAMPLES, EXAMPLES / "fixed"):
        programs = {*folder.glob("*.bjy"), *folder.glob("*/main.bjy")}
        assert programs == {folder / f"{name}.bjy" for name in BUGS}


@pytest.mark.parametrize("name", BUGS)
def test_the_bug_is_found(name):
    declaration, code = BUGS[name]
    result = bluejay.check(EXAMPLES / f"{name}.bjy", only=declaration, timeout=60)
    assert [(found.declaration, found.code) for found in result.diagnostics] == [
        (declaration, code)
    ]


@pytest.mark.parametrize("name", [name for name in BUGS if name != BEYOND_PROOF])
def test_the_fix_is_proved(name):
    result = bluejay.check(EXAMPLES / "fixed" / f"{name}.bjy", timeout=180)
    assert (result.verdict, result.diagnostics) == ("proved", ())


def test_the_fix_that_is_beyond_proof_passes_the_call_that_failed(monkeypatch):
    broken, fixed = (folder / f"{BEYOND_PROOF}.bjy" for folder in (EXAMPLES, EXAMPLES / "fixed"))
    [error] = bluejay.check(broken, only="round_trip", timeout=60).diagnostics
    monkeypatch.chdir(fixed.parent)
    assert bluejay.run(f"{fixed.read_text()} let it = {error.call}").value == "true"
