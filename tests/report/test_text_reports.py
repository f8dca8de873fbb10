import pytest
from command_line import BAD, endless, without_timings

PROGRAMS = {
    "tabs": "let f (n : int) : bool =\n\tif n > 0 then\ttrue\n\telse\tn\n",
    "wide characters": "let f (n : int) : bool = (* 日本語 e\u0301 *) n\n",
    "long line": f"let f (n : int) : bool = (* {'a' * 200} *) n{' + 1' * 50} (* {'z' * 200} *)\n",
    "two lines": "let f (n : int) : bool =\n  n +\n    1\n",
    "many lines": "\n" * 5
    + "let f (n : int) : list int =\n  {\n"
    + "".join(f"    {name} = n;\n" for name in "abcdef")
    + "  }\n",
    "end of file": "let f n =\n",
    "two errors": BAD + "let ratio (a : int) (b : int) : int = a / b\n",
    "chain of calls": (
        "let share total people = total / people\n"
        "let tip bill people = share (bill / 10) people\n"
        "let each (bill : int) (people : int) : int = tip bill people + 1\n"
    ),
    "events": "let guess : { n : int | n <> 7 } = input - input\n",
    "long type": (
        "let f (n : int) : { first_of_the_fields : int; second_of_the_fields : int; z : int } =\n"
        "  n\n"
    ),
    "empty": "",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_report(bluejay, write, snapshot, name):
    ended = bluejay("check", write("a.bjy", PROGRAMS[name]))
    assert f"{PROGRAMS[name]}\n-----\n{ended.out}" == snapshot


def test_each_inconclusive_declaration_is_given_with_its_reason(bluejay, write):
    write("a.bjy", endless("one") + endless("two"))
    lines = without_timings(bluejay("check", "a.bjy", "--timeout", "0.2").out).splitlines()
    assert lines[0] == "a.bjy: 2 inconclusive"
    for name in ("`one`", "`two`"):
        assert any(name in line and "out of time" in line for line in lines[1:])


def test_a_huge_line_gives_a_small_report(bluejay, write):
    ended = bluejay("check", write("a.bjy", f"let xs : int = [{'1; ' * 20_000}]"))
    assert ended.status == 1
    assert len(ended.out) < 2000
