"""Each rule of the language, by a program that it makes right or wrong."""

import pytest

import bluejay

RIGHT = {
    "division truncates": "let _ = assert (-7 / 2 == -3 && -7 % 2 == -1 && 7 % -2 == 1)",
    "so does the solver's": """
        let f (dep a : int) (dep b : int | b == 3 || b == -3) : { r : int | a / b * b + r == a } =
          let _ = assert (a >= 0 || a % b <= 0) in a % b
    """,
    "`&&` stops early": "let f (x : int) : bool = x <> 0 && 10 / x > 1",
    "a record may have more fields": "let r : { a : int } = { a = 1 ; b = true }",
    "an empty list has any item type": "let l : list bottom = []",
    "a list may mix types": "let l : list top = [1; true; (fun x -> x)]",
    "a variant may have fewer constructors": """
        let f (v : | `A of int) : | `A of int | `B of bool = v
    """,
    "an unopened list is a subtype": "let f (l : list { x : int | x > 0 }) : list int = l",
    "a constructor with an empty payload never comes": """
        let f (v : | `Ok of int | `Never of { x : int | x > x }) : int =
          match v with `Ok n -> n | `Never _ -> true end
    """,
    "a dependent result": """
        let f (dep b : bool) : if b then int else unit = if b then 0 else ()
    """,
    "a deterministic function repeats itself": """
        let f (g : list int --> int) (x : int) : unit = assert (g [x; 1] == g [x + 0; 1])
    """,
    "functions are equal up to their names": """
        let f (g : (int -> int) --> int) (k : int) : unit =
          assert (g (fun x -> x + k) == g (fun y -> y + k))
    """,
    "types are equal by their parts": """
        let f (g : type --> int) : unit = assert (g (list int -> bool) == g (list int -> bool))
    """,
    "opaque values can be compared": "let f (type a) (x : a) (y : a) : bool = x == y",
    "an intersection picks by shape": """
        let f (g : (int -> bool) & (bool -> int)) : int = g (g 1)
    """,
    "a signature sees earlier members": """
        let M : sig val t : type val zero : t val n = int end =
          struct let t = bool let zero = false let n = { int | fun _ -> true } end
    """,
    "a stream is checked once round": """
        let s = mu s. unit -> { now : int ; later : s }
        let f (x : s) : s = (x ()).later
    """,
    "the first argument acts before the second is evaluated": """
        let stop _ = let _ = assume false in fun y -> y
        let f (x : int) : int = if x > 0 then stop x (1 / 0) else 0
    """,
    "a polymorphic function cannot invent a value": """
        let f (pick : (t : type) -> t -> t -> t) : { n : int | n == 4 || n == 5 } = pick int 4 5
    """,
    "nor one inside data": """
        let f (first : (t : type) -> { a : t ; b : int } -> | `No of unit | `Yes of t) : unit =
          match first int { a = 3 ; b = 4 } with `No _ -> () | `Yes n -> assert (n == 3) end
    """,
    "nor can a functor": """
        let f (F : (M : sig val t : type val v : t end) -> M.t) : { n : int | n == 7 } =
          F (struct let t = int let v = 7 end)
    """,
    "an unbound type variable is one type": "let id (x : 'a) : 'a = x in id",
}

WRONG = {
    "a boolean is no integer": ("let f (b : bool) : int = b", "wrong-type"),
    "nor can it be added": ("let f (b : bool) : int = b + 1", "wrong-operand"),
    "nor compared with one": ("let x = 1 == true", "wrong-operand"),
    "lists cannot be compared": ("let x = [] == []", "wrong-operand"),
    "opaque values have no `<>`": ("let f (type a) (x : a) : bool = x <> x", "wrong-operand"),
    "opaque values may differ": (
        "let f (type a) (x : a) (y : a) : unit = assert (x == y)",
        "assertion",
    ),
    "nothing matches an opaque value": (
        "let f (type a) (x : a) : int = match x with _ -> 0 end",
        "opaque-match",
    ),
    "a condition must be a boolean": ("let x = if 1 then 2 else 3", "wrong-operand"),
    "so must the right of `||`": ("let x = false || 3", "wrong-operand"),
    "`::` needs a list": ("let x = 1 :: 2", "wrong-operand"),
    "a remainder by zero": ("let f (x : int) : int = 5 % (x - 9)", "division-by-zero"),
    "a wrapper hides fields": (
        "let r : { a : int } = { a = 1 ; b = 2 } let x = r.b",
        "missing-field",
    ),
    "a module is no record": ("let r : { a : int } = struct let a = 1 end", "wrong-type"),
    "an exact pattern": ("let x = match { a = 1 ; b = 2 } with { a = y } -> y end", "no-match"),
    "a number is no function": ("let x = 1 2", "not-a-function"),
    "a number is no type": ("let x : 3 = 3", "not-a-type"),
    "a plain parameter is not in scope in types": (
        "let f (n : int) : { r : int | r == n } = n",
        "unbound-name",
    ),
    "a partial call is checked": (
        "let f (x : int) (y : int) : int = y let g = f true",
        "wrong-argument",
    ),
    "before a later argument fails to end": (
        "let rec spin x = spin x let f (x : int) (y : int) : int = y let g = f true (spin 0)",
        "wrong-argument",
    ),
    "a generated function checks its argument": (
        "let f (g : { x : int | x > 0 } -> int) : int = g 0",
        "wrong-argument",
    ),
    "a generated function may change its mind": (
        "let f (g : int -> int) : unit = assert (g 0 == g 0)",
        "assertion",
    ),
    "so a predicate that calls one may": (
        "let f (dep p : int -> bool) (x : { int | p }) : { int | p } = x",
        "wrong-type",
    ),
    "closures that capture different values differ": (
        """let f (g : (int -> int) --> int) (a : int) (b : int) : unit =
             let add k = fun x -> x + k in assert (g (add a) == g (add b))""",
        "assertion",
    ),
    "a predicate reads input": ("let x : { int | fun _ -> input > 0 } = 1", "nondeterminism"),
    "a deterministic function draws": (
        "let f (g : int -> int) : int --> int = fun x -> g x",
        "nondeterminism",
    ),
    "a recursive type draws": (
        "let x : mu t. if input > 0 then int else int = 1",
        "nondeterminism",
    ),
    "an item type is faulty though no item is used": (
        "let f (l : list { x : int | 6 / x > 0 }) : int = 0",
        "division-by-zero",
    ),
    "a check that never ends hides nothing": (
        "let rec spin x = spin x let y = let x : { int | spin } = 1 in assert false",
        "assertion",
    ),
    "a singleton is checked both ways": ("let t : singletype top = int", "wrong-type"),
    "both parts of an intersection are checked": (
        "let f : (int -> int) & (bool -> bool) = fun x -> 0",
        "wrong-type",
    ),
    "a polymorphic function may return either argument": (
        "let f (pick : (t : type) -> t -> t -> t) : unit = assert (pick int 4 5 == 4)",
        "assertion",
    ),
    "or any item of a list": (
        "let f (pick : (t : type) -> list t -> t) : unit = assert (pick int [1; 2; 3] < 3)",
        "assertion",
    ),
    "or what its callback makes, twice over": (
        """let f (go : (t : type) -> (t -> t) -> t -> t) : unit =
             assert (go int (fun n -> n + 1) 0 <> 2)""",
        "assertion",
    ),
    "or what a polymorphic callback can be made to give": (
        """let f (go : (t : type) -> ((r : type) -> (t -> r) -> r) -> t) : unit =
             assert (go int (fun _ k -> k 8) <> 8)""",
        "assertion",
    ),
    "or what it gets by passing the identity to a callback": (
        """let f (k : (t : type) -> ((t -> t) -> t) -> t) : unit =
             assert (k int (fun g -> g 5) <> 5)""",
        "assertion",
    ),
    "a singleton of a number has no type in it": (
        "let f (x : singletype 5) : type = x",
        "wrong-type",
    ),
    "`and` evaluates both sides in 2024": ("false and 1 / 0 == 0", "division-by-zero"),
    "`ERROR` is one": ("if input == 31337 then ERROR else 0", "assertion"),
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_program_is_proved(name):
    result = bluejay.check(RIGHT[name], timeout=30)
    assert (result.verdict, result.diagnostics) == ("proved", ())


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_program_has_one_error(name):
    program, code = WRONG[name]
    result = bluejay.check(program, timeout=30)
    assert [(each.severity, each.code) for each in result.diagnostics] == [("error", code)]


def test_without_wrapping_uses_are_not_checked():
    program = "let f (x : int) : int = 0 let r : { a : int } = { a = 1 ; b = f true } let y = r.b"
    assert bluejay.check(program).verdict == "refuted"
    assert bluejay.check(program, wrap=False).verdict == "proved"


def test_an_intersection_that_cannot_be_generated_is_inconclusive():
    overlapping = "((int -> int) -> int) & ((bool -> int) -> bool)"
    (only,) = bluejay.check(f"let f (g : {overlapping}) : int = g (fun _ -> 0)").declarations
    assert only.verdict == "inconclusive"
    assert "intersection" in only.reason
