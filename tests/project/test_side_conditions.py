"""The tables of side conditions keep up with the code. `tools/conditions` runs their tests."""

from tools.conditions.table import ROOT, conditions


def test_each_listed_condition_is_in_the_source_and_has_a_test():
    for condition in conditions():
        source = (ROOT / "src" / "bluejay" / condition.file).read_text()
        assert source.count(condition.text) == 1, condition
        file, _, test = condition.test.partition("::")
        function, _, case = test.rstrip("]").partition("[")
        tests = (ROOT / file).read_text()
        assert function in tests and case in tests, condition
