import os
import pickle
from pathlib import Path

import pytest

import bluejay as api
from bluejay.loader import File, gather, load

SHARE = "let share (total : int) (people : int | people > 0) : int = total / people\n"
FAULTY = "let half (n : int) : Int.nat = n / 2\n"
CALLS_HALF = 'let Lib = import "lib.bjy"\nlet use (n : int) : Int.nat = Lib.half n\n'


def value_of(write, text):
    return api.run(Path(write("main.bjy", text))).value


def test_a_path_is_relative_to_the_importing_file(write):
    write("parts/a.bjy", 'let B = import "deep/b.bjy" let n = B.n + 1')
    write("parts/deep/b.bjy", 'let C = import "../../c.bjy" let n = C.n * 10')
    write("c.bjy", "let n = 4")
    assert value_of(write, 'let A = import "parts/a.bjy" let r = (A.n, A.B.C.n)') == "(41, 4)"


def test_source_text_imports_from_the_working_directory(bluejay, write):
    write("a.bjy", "let n = 4")
    text = 'let A = import "a.bjy" let r = A.n'
    assert api.run(text).value == "4"
    assert bluejay("run", "-", stdin=text.encode()).out == "4\n"


def test_names_keep_their_own_scope(write):
    write("a.bjy", "let x = 1 let f _ = x let x = 2 let (y, z) = (x, 3) let g _ = missing")
    main = 'let x = 7 let A = import "a.bjy" let h A = A.x let r = [x; A.x; A.f (); A.z; h { x }]'
    assert value_of(write, main) == "[7; 2; 1; 3; 7]"
    main = 'let missing = 1 let A = import "a.bjy" let r = A.g ()'
    assert api.run(Path(write("main.bjy", main))).diagnostic.code == "unbound-name"


def test_two_files_may_be_imported_under_one_name(write):
    write("a.bjy", "let n = 1")
    write("b.bjy", "let n = 2")
    main = 'let List = import "a.bjy" let a _ = List.n let List = import "b.bjy"'
    assert value_of(write, main + " let r = (a (), List.n)") == "(1, 2)"


def test_an_import_is_a_module(write):
    write("a.bjy", "let t = int let zero = 0")
    main = """let A = import "a.bjy"
        let start (dep M : sig val t : type val zero : t end) : M.t = M.zero
        let r = (start A, A)"""
    assert value_of(write, main) == "(0, struct let t = int let zero = 0 end)"


def test_members_are_wrapped_by_their_annotations(write):
    write("a.bjy", SHARE)
    main = write("main.bjy", 'let A = import "a.bjy"\nlet f (n : int) : int = A.share 1 n')
    [found] = api.check(Path(main)).diagnostics
    assert (found.code, found.path, found.line) == ("wrong-argument", "main.bjy", 2)
    assert (found.expected_path, found.expected_line) == ("a.bjy", 1)


def test_a_file_is_evaluated_once_by_whatever_path(write):
    write("key.bjy", "let t = abstract let n = input")
    write("sub/user.bjy", 'let Key = import "../link.bjy" let t = Key.t let n = Key.n')
    os.symlink("key.bjy", "link.bjy")
    main = """let Key = import "key.bjy" let User = import "sub/user.bjy"
        let same (x : Key.t) : User.t = x
        let _ = assert (Key.n == User.n)"""
    assert api.check(Path(write("main.bjy", main))).verdict == "proved"


def test_an_error_in_evaluating_an_import_is_found_though_nothing_uses_it(write):
    write("a.bjy", "let fine = 1\nlet _ = assert false")
    [found] = api.check(Path(write("main.bjy", 'let A = import "a.bjy"'))).diagnostics
    assert (found.code, found.path, found.line) == ("assertion", "a.bjy", 2)


@pytest.mark.parametrize("named", [["one.bjy"], ["one.bjy", "two.bjy"], ["."]])
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_fault_in_an_imported_declaration_is_reported_once(bluejay, write, named, jobs):
    write("lib.bjy", FAULTY)
    write("one.bjy", CALLS_HALF)
    write("two.bjy", CALLS_HALF)
    ended = bluejay("check", *named, "--format", "json", "--jobs", jobs)
    found = [each for file in ended.files for each in file["diagnostics"]]
    assert [(Path(each["path"]).name, each["line"]) for each in found] == [("lib.bjy", 1)]
    assert ended.status == 1
    assert "proved" not in [file["verdict"] for file in ended.files]
    assert bluejay("check", *named, "--jobs", jobs).out.count("error[") == 1


def test_a_report_quotes_the_file_that_it_names(bluejay, write):
    write("lib.bjy", FAULTY)
    out = bluejay("check", write("one.bjy", CALLS_HALF)).out
    assert "lib.bjy:1:" in out
    assert FAULTY in out


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("absent.bjy", "there is no such file"),
        ("folder.bjy", "it is a folder"),
        ("pipe.bjy", "not a regular file"),
        ("notes.txt", "does not end in `.bjy`"),
        ("a\\u{0}.bjy", "no file can have this name"),
        ("main.bjy", "cycle: main.bjy -> main.bjy"),
    ],
)
def test_a_bad_import_names_its_place_and_cause(write, path, cause):
    write("notes.txt", "let n = 1")
    os.mkdir("folder.bjy")
    os.mkfifo("pipe.bjy")
    result = api.check(Path(write("main.bjy", f'let n = 1\nlet A = import "{path}"')))
    [found] = result.diagnostics
    assert (result.verdict, found.code, found.line, found.column) == ("invalid", "import", 2, 16)
    assert cause in found.message


@pytest.mark.parametrize(
    ("last", "code"),
    [
        ("let n = (", "syntax"),
        ('let A = import "a.bjy"', "import"),
        ('let X = import "x"', "import"),
    ],
)
def test_an_error_further_down_comes_with_the_chain_of_imports(write, last, code):
    write("a.bjy", '\nlet B = import "b.bjy"')
    write("b.bjy", last)
    result = api.check(Path(write("main.bjy", 'let A = import "a.bjy"')))
    [found] = result.diagnostics
    assert (result.verdict, found.code, found.path) == ("invalid", code, "b.bjy")
    assert [(call.path, call.line) for call in found.chain] == [("main.bjy", 1), ("a.bjy", 2)]


def made_up(text_for):
    """A reader of files that are numbered, and exist only here."""
    return lambda path: File(path, path, text_for(int(path.removesuffix(".bjy"))))


def importing(numbers):
    return "".join(f'let M = import "{number}.bjy"\n' for number in numbers)


@pytest.mark.parametrize(
    ("text_for", "named"),
    [
        (lambda number: importing([number + 1]), "more than 100 deep"),
        (lambda number: "" if number else importing(range(1, 1500)), "more than 1,000 files"),
        (lambda number: " " * 5_000_000 if number else importing([1, 2]), "more than 8 MiB"),
    ],
)
def test_a_limit_on_imports_is_named(text_for, named):
    [error] = load(text_for(0), "0.bjy", read=made_up(text_for)).errors
    assert error.code == "limit"
    assert named in error.message


def test_a_file_that_many_import_is_linked_once():
    def text_for(number):
        imports = f'let A = import "{number + 1}.bjy" let B = import "{number + 1}.bjy"'
        return f"{imports} let both = (A, B)" if number < 60 else ""

    assert len(load(text_for(0), "0.bjy", read=made_up(text_for)).program.statements) == 120


def test_a_snapshot_stands_in_for_the_disk(write):
    write("a.bjy", "let n = 1")
    text = 'let A = import "a.bjy" let B = import "b.bjy" let r = A.n'
    snapshot = pickle.loads(pickle.dumps(gather(text, "main.bjy")))
    os.rename("a.bjy", "b.bjy")
    loaded = load(text, "main.bjy", read=snapshot.read)
    assert list(loaded.files) == ["a.bjy"]
    assert [error.message for error in loaded.errors] == [
        'cannot import "b.bjy": there is no such file'
    ]


def test_statements_that_need_a_broken_one_are_left_out(write):
    text = """let a = 1
let a = (
let b = a
let M = import "absent.bjy"
let c = M.x
let d x = b
let e x = x
let a = e 2
let f = a"""
    statements = load(text, "main.bjy").program.statements
    assert [let.bindings[0].name for let in statements] == ["a", "e", "a", "f"]


def test_a_translation_holds_its_imports(write):
    write("a.bjy", SHARE + "let (low, high) = (1, 2)")
    main = write("main.bjy", 'let A = import "a.bjy" let r = A.share (List.sum [4; 4]) A.high')
    core = api.translate(Path(main))
    os.remove("a.bjy")
    assert api.run(core, inputs=[0] * 10).value == "4"
