import subprocess
import sys

import pytest
from command_line import PATIENCE

import bluejay
from bluejay.loader import library, load
from bluejay.syntax.dialects import LIBRARY_MODULES

SETUP = """
let l = [3; 1; 2]
let even n = n % 2 == 0
let half n = if even n then `Some (n / 2) else `None
let pairs = [("a", 1); ("b", 2); ("a", 3)]
let m = Map.of_list pairs
let s = Set.of_list l
let member t x = let y : t = x in true
"""
FACTS = """
member Int.nat 0 && member (Int.between 1 2) 2
[Int.abs (-2); Int.min 1 2; Int.max 1 2; Int.succ 1; Int.pred 1] = [2; 1; 2; 2; 0]
[Int.compare 1 5; Int.compare 5 5; Int.compare 5 1] = [-1; 0; 1] && Int.equal 1 1
[Int.to_string 0; Int.to_string (-105); String.of_int 42] = ["0"; "-105"; "42"]
member (Option.t int) Option.none && Option.is_none `None && Option.is_some (Option.some 1)
[Option.value `None 1; Option.value (`Some 2) 1; Option.get (`Some 3)] = [1; 2; 3]
[Option.map Int.succ (`Some 1); Option.bind (`Some 3) half] = [`Some 2; `None]
Option.join (`Some (`Some 1)) = `Some 1 && Option.fold 0 Int.succ (`Some 1) == 2
Option.to_list (`Some 1) = [1] && Option.to_result "no" `None = `Error "no"
member (Result.t int bool) (Result.ok 1) && Result.is_error (Result.error 1) && Result.is_ok (`Ok 1)
[Result.value (`Error 0) 1; Result.get_ok (`Ok 2); Result.get_error (`Error 3)] = [1; 2; 3]
[Result.map Int.succ (`Ok 1); Result.map_error Int.succ (`Error 1)] = [`Ok 2; `Error 2]
Result.bind (`Ok 1) Result.error = `Error 1 && Result.join (`Ok (`Ok 1)) = `Ok 1
Result.fold Int.succ Int.pred (`Error 1) == 0 && Result.to_option (`Error 1) = `None
[List.length l; List.hd l; List.nth l 2; List.sum l] = [3; 3; 2; 6] && List.is_empty []
List.cons 0 (List.tl l) = [0; 1; 2] && [List.nth_opt l 1; List.nth_opt l 3] = [`Some 1; `None]
List.init 3 Int.succ = [1; 2; 3] && List.append l [0] = [3; 1; 2; 0]
List.rev l = [2; 1; 3] && List.rev_append l [0] = [2; 1; 3; 0]
List.concat [[1]; []; [2]] = [1; 2] && List.flatten [l] = l && List.iter Int.succ l = ()
List.map Int.succ l = [4; 2; 3] && List.mapi (fun i x -> i * x) l = [0; 1; 4]
List.map2 Int.min l [2; 2; 2] = [2; 1; 2] && List.concat_map (fun x -> [x; 0]) [1] = [1; 0]
List.fold_left (fun a x -> 10 * a + x) 0 l == 312 && List.fold_right List.cons l [] = l
List.exists even l && not (List.for_all even l) && List.mem (1, "a") [(1, "a")]
List.filter even l = [2] && List.filter_map half l = [1] && List.partition even l = ([2], [3; 1])
List.find even l == 2 && List.find_opt even [1] = `None && List.find_map half l = `Some 1
List.take 2 l = [3; 1] && List.drop 2 l = [2] && List.take 9 l = l && List.drop 9 l = []
List.take_while even [2; 1; 4] = [2] && List.drop_while even [2; 1; 4] = [1; 4]
List.assoc "a" pairs == 1 && List.assoc_opt "c" pairs = `None && List.mem_assoc "b" pairs
List.remove_assoc "a" pairs = List.tl pairs
List.split (List.combine l [0; 0; 0]) = (l, [0; 0; 0])
List.sort Int.compare l = [1; 2; 3] && List.sort_uniq Int.compare [2; 1; 2] = [1; 2]
List.stable_sort (fun (a, _) (b, _) -> String.compare a b) pairs = [("a", 1); ("a", 3); ("b", 2)]
List.equal Int.equal l l && not (List.equal Int.equal l [3; 1])
String.to_list "a\\u{1F600}" = [97; 128512] && String.of_list ['h'; 'i'] == "hi"
String.length String.empty == 0 && String.get "abc" 1 == 'b' && String.sub "abcd" 1 3 == "bcd"
String.init 2 (fun i -> 'a' + i) == "ab" && String.make 2 'x' == String.cat "x" "x"
String.concat ", " ["a"; "b"] == "a, b" && String.concat "-" [] == ""
String.equal "a" "a" && [String.compare "a" "ab"; String.compare "b" "ab"] = [-1; 1]
String.starts_with "ab" "abc" && String.ends_with "bc" "abc" && not (String.ends_with "b" "abc")
String.contains "abc" 'c' && String.index "abb" 'b' == 1 && String.index_opt "a" 'b' = `None
String.split_on_char ',' ",a,,b" = [""; "a"; ""; "b"] && String.split_on_char ',' "" = [""]
String.trim " \\t a b\\n" == "a b" && String.map Int.succ "ab" == "bc"
String.for_all even "bd" && not (String.exists even "ac") && String.fold_left Int.max 0 "ba" == 'b'
String.fold_right List.cons "ab" [] = ['a'; 'b']
String.uppercase_ascii "az{Z" == "AZ{Z" && String.lowercase_ascii "AZ[z" == "az[z"
List.map String.to_int ["12"; "-07"; "+1"] = [`Some 12; `Some (-7); `Some 1]
List.filter_map String.to_int [""; "-"; "1x"; " 1"] = []
member (Set.t int) s && Set.elements s = [1; 2; 3] && Set.to_list (Set.singleton 1) = [1]
Set.is_empty Set.empty && Set.cardinal (Set.add 2 s) == 3 && Set.mem 3 (Set.remove 2 s)
Set.union s [0; 2] = [0; 1; 2; 3] && Set.inter s [0; 2] = [2] && Set.diff s [0; 2] = [1; 3]
Set.subset [1; 3] s && not (Set.disjoint s [3]) && Set.equal s (Set.of_list [1; 2; 3; 3])
(Set.min_elt_opt s, Set.max_elt_opt s) = (`Some 1, `Some 3) && Set.filter even s = [2]
Set.map even s = [false; true] && Set.fold List.cons s [] = [3; 2; 1]
Set.exists even s && not (Set.for_all even s)
member (Map.t string int) m && Map.bindings m = [("a", 3); ("b", 2)] && Map.to_list m = m
Map.is_empty Map.empty && Map.cardinal m == 2 && Map.remove "a" m = Map.singleton "b" 2
Map.find "a" m == 3 && Map.find_opt "c" m = `None && Map.mem "b" m
Map.add `B 1 (Map.add `A 2 Map.empty) = Map.add `A 2 (Map.add `B 1 Map.empty)
Map.update "a" (fun _ -> `None) m = [("b", 2)]
Map.find "b" (Map.update "b" (Option.map Int.succ) m) == 3
Map.map even m = [("a", false); ("b", true)] && Map.mapi (fun k _ -> k) m = [("a", "a"); ("b", "b")]
Map.filter (fun _ v -> even v) m = [("b", 2)] && Map.fold (fun k _ a -> a ^ k) m "" == "ab"
Map.exists (fun _ v -> even v) m && not (Map.for_all (fun _ v -> even v) m)
Map.union (fun _ x y -> `Some (x - y)) m [("b", 5); ("c", 1)] = [("a", 3); ("b", -3); ("c", 1)]
Map.equal Int.equal m m && not (Map.equal Int.equal m (Map.add "a" 0 m))
""".strip().split("\n")


def test_what_each_function_gives():
    result = bluejay.run(SETUP + "let all = [" + ";\n".join(FACTS) + "]")
    assert result.diagnostic is None
    answers = result.value.strip("[]").split("; ")
    assert [fact for fact, answer in zip(FACTS, answers, strict=True) if answer != "true"] == []


def test_the_facts_above_cover_every_function():
    words = set(" ".join([SETUP, *FACTS]).translate(str.maketrans("()[];,", "      ")).split())
    names = [f"{each.module}.{each.name}" for each in library.entries() if each.law is None]
    assert [name for name in names if name not in words] == []


@pytest.mark.parametrize("module", LIBRARY_MODULES)
def test_the_laws_are_proved(bluejay, module):
    path = library.module(module).path
    ended = bluejay("check", path, "--require-proof", "--timeout", 120, "--jobs", 1)
    assert ended.status == 0, ended.out


def test_a_claim_is_proved_with_lists_and_maps():
    text = """
        let log (key : string) (more : list int) (m : Map.t string (list int)) : { b : bool | b } =
          let before = Option.value (Map.find_opt key m) [] in
          let after = Map.find key (Map.add key (List.append before more) m) in
          List.length after == List.length before + List.length more"""
    assert bluejay.check(text, timeout=60).verdict == "proved"


@pytest.mark.parametrize(
    "call",
    [
        "List.hd []",
        "List.nth [1] 1",
        "List.length 3",
        "List.map 3 [1]",
        'String.get "abc" 9',
        'String.sub "abc" 2 2',
        "String.of_list [-1]",
        "Option.get `None",
        "Map.find 1 Map.empty",
        "Set.add (fun x -> x) [1]",
    ],
)
def test_a_broken_precondition_is_shown_at_the_call(call):
    text = f"let f (n : int) : top =\n  if n == 0 then 0 else\n  {call}\nlet r = f 1"
    for found in (bluejay.check(text, only="f").diagnostics[0], bluejay.run(text).diagnostic):
        assert (found.line, found.path or "<string>") == (3, "<string>")


def test_an_error_in_a_callback_is_shown_in_the_callback():
    text = "let f (l : list int) : top =\n  List.map (fun n ->\n    1 / n) l"
    [found] = bluejay.check(text).diagnostics
    assert (found.code, found.line) == ("division-by-zero", 3)


def test_a_bug_that_needs_one_long_string_is_found():
    text = """
        let check (s : string) : { ok : bool | ok } =
          String.length s <> 20 ||
          match String.sub s 12 8 ^ "/" ^ String.sub s 0 12 with
          | "9f3K-zz_/Open sesame!" -> false
          | _ -> true
          end"""
    [found] = bluejay.check(text, timeout=60).diagnostics
    assert found.call == 'check "Open sesame!9f3K-zz_"'


def test_a_queue_of_two_lists_is_proved_from_the_laws_of_rev():
    program = """let join x (front, back) = (front, x :: back)
    let items (front, back) = List.append front (List.rev back)
    let law (x : int) (q : list int * list int) : unit =
      assert (items (join x q) = List.append (items q) [x])"""
    assert bluejay.check(program, timeout=60).verdict == "proved"


def test_only_what_is_named_is_linked():
    def linked(text):
        return [let.bindings[0].name for let in load(text, "a.bjy").program.statements]

    assert linked("let n = List.sum [1]") == ["List.sum", "n"]
    assert linked("let List = { sum = 1 } let n = List.sum") == ["List", "n"]
    assert "List.sum_append" in linked("let n = List.sum (List.append [] [])")


def test_a_helper_is_no_member():
    assert bluejay.run("let l = List.insert Int.compare 1 []").diagnostic.code == "missing-field"


def test_a_program_without_the_library_does_not_load_the_linker():
    script = (
        "import sys, bluejay; bluejay.check('(* List *) let f (n : int) : int = n');"
        "print([name for name in sys.modules if name.endswith(('.linker', '.library'))])"
    )
    ended = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, timeout=PATIENCE, check=True
    )
    assert ended.stdout.strip() == b"[]"
