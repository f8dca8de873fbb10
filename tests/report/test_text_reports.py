import pytest
from command_line import BAD, GOOD, endless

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
    "false predicate": (
        "let rec sum xs = match xs with [] -> 0 | x :: rest -> x + sum rest end\n"
        "let drop xs = match xs with [] -> [] | _ :: rest -> rest end\n"
        "let tidy (dep l : list int) : { r : list int | sum r == sum l } = drop l\n"
    ),
    "abstract types": "let swap (type a b) (pair : a * b) : b * a = pair\n",
    "subtype": "let copy (type a <: { age : int }) (p : a) : a = { age = p.age }\n",
    "library precondition": "let heads (ls : list (list int)) : list int = List.map List.hd ls\n",
    "library operand": "let total (flags : list bool) : int = List.sum flags\n",
    "library callback": (
        "let page (n : int | n > 0) : int = n\n"
        "let pages (ns : list int) : list int = List.map page ns\n"
    ),
    "function of a union": (
        'let same (f : (int * int || string) -> int) : unit = assert (f (1, 2) == f "a")\n'
    ),
    "two syntax errors": "let a = )\nlet b = 1\nlet c = ]\n",
    "no claim": "let half x = x / 0 + true\n",
    "claims and plain definitions": "let two = 2\nlet oops = two / 0\nlet four : int = two + two\n",
    "module": "let M = struct\n  let a = 1\n  let b : int = a\n  let c : bool = a\nend\n",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_report(bluejay, write, snapshot, name):
    ended = bluejay("check", write("a.bjy", PROGRAMS[name]))
    assert f"{PROGRAMS[name]}\n-----\n{ended.out}" == snapshot


def test_each_reason_is_given_once_with_the_declarations_that_share_it(bluejay, write):
    write("a.bjy", endless("one") + endless("two"))
    summary, *lines = bluejay("check", "a.bjy", "--timeout", "1").out.splitlines()
    assert summary == "a.bjy: 2 inconclusive"
    [late] = [line for line in lines if "out of time" in line]
    assert late.startswith("  `one`, `two`: out of time")


def test_files_that_claim_nothing_are_not_counted_as_proved(bluejay, write):
    ended = bluejay("check", write("a.bjy", GOOD), write("b.bjy", "let x = 1"))
    assert ended.out.endswith("2 files: 1 proved, 1 with no claim\n")


def test_a_huge_line_gives_a_small_report(bluejay, write):
    ended = bluejay("check", write("a.bjy", f"let xs : int = [{'1; ' * 20_000}]"))
    assert ended.status == 1
    assert len(ended.out) < 2000


def test_a_string_cannot_send_control_characters_to_the_terminal(bluejay, write):
    program = 'let f (s : string) : unit = assert (s <> "\x1b[2J\u202e](1)")\n'
    for form in ("text", "json", "sarif"):
        out = bluejay("check", write("a.bjy", program), "--format", form).out
        assert "2J" in out
        assert out.replace("\n", "").isprintable()
    assert "\\\\](1)" in out


def test_only_the_first_few_unreached_functions_are_shown(bluejay, write):
    ended = bluejay("check", write("a.bjy", "".join(f"let f{n} x = x\n" for n in range(9))))
    assert ended.out.count("warning[") == 3
    assert "... and 6 more that no claim reaches" in ended.out


def test_a_file_is_not_said_to_make_no_claim_when_its_claims_were_left_out(bluejay, write):
    ended = bluejay("check", write("a.bjy", GOOD + "let one = 1"), "--only", "one")
    assert ended.out == "a.bjy: 1 plain definition evaluates without error\n"
