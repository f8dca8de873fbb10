"""One small program for each rule of the language that the embedding has to keep."""

ILL_TYPED = {
    "tuple": ("wrong-type", "let f (p : int * bool) : int * int = p"),
    "nested tuple": ("wrong-type", "let f (p : (int * int) * int) : int * int * int = p"),
    "string": ("assertion", 'let f (s : string) : unit = assert (s ^ "!" <> "hi!")'),
    "character": ("wrong-type", "let f (c : char) : char = c + 1"),
    "nested pattern": ("no-match", "let f (l : list int) : int = match l with [] | [_] -> 0 end"),
    "update": ("missing-field", "let f (r : { a : int }) : { a : int } = { r with b = 1 }"),
    "equal data": ("assertion", "let f (a : int) : unit = assert (not ({ a } = { a = 31 }))"),
    "equal types": ("wrong-operand", "let b = [int] = [int]"),
    "equal tops": ("wrong-operand", "let f (x : top) : bool = x == x"),
    "union": ("wrong-type", "let f (x : int) : bool || Int.nat = x"),
    "union hides": (
        "missing-field",
        "let r : { a : Int.nat } || { b : int } = { a = -1; b = 2 } let a = r.a",
    ),
    "intersection hides": (
        "missing-field",
        "let r : { a : int } & { b : int } = { a = 1; b = 2; c = 3 } let c = r.a + r.b + r.c",
    ),
    "not a subtype": ("wrong-type", "let t : subtype Int.nat = int"),
    "later types see wrapped members": (
        "missing-field",
        (
            "let M : sig val r : { a : int } val f : int -> (let _ = r.b in int) end ="
            " struct let r = { a = 1; b = 2 } let f x = x end let n = M.f 0"
        ),
    ),
    "a wrapper that hides is part of a function": (
        "assertion",
        (
            "let test (k : ({ a : int } -> int) --> int) : unit ="
            " let f r = 0 in let g : { a : int } -> int = f in assert (k f == k g)"
        ),
    ),
    "a keyword is not a variable": (
        "assertion",
        (
            "let i = int let test (k : (unit -> type) --> int) : unit ="
            " assert (k (fun _ -> int) == k (fun _ -> i))"
        ),
    ),
    "result": ("wrong-type", "let f (x : int) : int = if x * 2 == 9106 then false else x"),
    "argument": ("wrong-argument", "let f (x : int) : int = 0 let n = f true"),
    "callback argument": ("wrong-argument", "let f (g : bool -> int) : int = g 3"),
    "operand": ("wrong-operand", "let f (x : bool) : int = x + 1"),
    "condition": ("wrong-operand", "let f (x : int) : int = if x then 1 else 2"),
    "right of &&": ("wrong-operand", "let b = true && 1"),
    "cons": ("wrong-operand", "let l = 1 :: 2"),
    "mixed equality": ("wrong-operand", "let b = 1 == true"),
    "division": ("division-by-zero", "let f (x : int) : int = 10 / (x - 41)"),
    "assertion": ("assertion", "let _ = assert (input <> 77)"),
    "ERROR": ("assertion", "let f (x : int) : int = if x == 5 then ERROR else x in f"),
    "callee": ("not-a-function", "let f (x : int) : int = x 1"),
    "unbound": ("unbound-name", "let f (x : bool) : int = if x then 0 else y"),
    "no arm": ("no-match", "let f (l : list int) : int = match l with | [] -> 0 end"),
    "not a type": ("not-a-type", "let x : 3 = 3"),
    "a record is no type": ("not-a-type", "let x : { gen = 1; check = 2; wrap = 3 } = 3"),
    "a type has no fields": ("wrong-operand", "let g = (int).gen"),
    "match on opaque": ("opaque-match", "let f (type a) (x : a) : int = match x with _ -> 0 end"),
    "match on top": ("opaque-match", "let f (x : top) : int = match x with _ -> 0 end"),
    "two type parameters": ("wrong-type", "let f (type a b) (x : a) : b = x"),
    "opaque values may differ": (
        "assertion",
        "let f (type a) (x : a) (y : a) : unit = assert (x == y)",
    ),
    "fixed type variable": ("wrong-type", "let f (x : 'a) : 'b = x in f"),
    "bottom": ("wrong-type", "let f (x : unit) : bottom = x"),
    "refinement": ("wrong-type", "let f (x : int | x > 2) : { y : int | y > 3 } = x"),
    "dependent": ("wrong-type", "let f (dep x : int) : { y : int | y > x } = x * x"),
    "hidden field": ("missing-field", "let r : { a : int } = { a = 1; b = 2 } let b = r.b"),
    "hidden member": ("missing-field", "let m : sig end = struct let b = 2 end let b = m.b"),
    "module is no record": ("wrong-type", "let m : { a : int } = struct let a = 2 end"),
    "sig": (
        "wrong-type",
        "let m : sig val t : type val x : t end = struct let t = bool let x = 0 end",
    ),
    "variant": ("wrong-type", "let f (v : `A of int | `B of int) : `A of int = v"),
    "list element": ("wrong-type", "let l : list int = [1; 2; true]"),
    "mu": (
        "wrong-type",
        (
            "let n = mu n. `S of n | `Z of unit "
            "let f (x : n) : n = "
            "match x with `Z _ -> x | `S y -> match y with `Z u -> u | _ -> y end end"
        ),
    ),
    "mu with a parameter": (
        "wrong-type",
        "let s = mu s a. `End of a | `More of s a let x : s int = `More (`End true)",
    ),
    "singletype is not wider": ("wrong-type", "let t : singletype int = { n : int | n > 0 }"),
    "singletype is not narrower": ("wrong-type", "let t : singletype { n : int | n > 0 } = int"),
    "intersection": ("wrong-type", "let f : (int -> int) & (bool -> int) = fun x -> x"),
    "outside an intersection": (
        "wrong-argument",
        "let f (g : (int -> int) & (bool -> int)) : int = g ()",
    ),
    "-> answers anew": ("assertion", "let f (g : unit -> bool) : unit = assert (g () == g ())"),
    "--> tells arguments apart": (
        "assertion",
        "let f (g : int --> int) : unit = assert (g 1 == g 2)",
    ),
    "-> makes fresh types": (
        "wrong-type",
        "let f (dep k : type -> type) (x : k int) : k int = x",
    ),
    "--> tells closures apart": (
        "assertion",
        (
            "let add a b = a + b "
            "let f (g : (int -> int) --> int) : unit = assert (g (add 1) == g (add 2))"
        ),
    ),
    "--> draws": ("nondeterminism", "let f : unit --> int = fun _ -> input"),
    "--> calls ->": ("nondeterminism", "let f (g : int -> int) : int --> int = g"),
    "--> makes a --> function": (
        "nondeterminism",
        "let f (g : unit -> (int --> int)) : int --> int = fun x -> g () x",
    ),
    "input in a predicate": ("nondeterminism", "let n : { n : int | n <> input || true } = 0"),
    "draw in a mu": ("nondeterminism", "let x : mu t. (if input > 0 then int else int) = 0"),
    "recursive call": (
        "wrong-argument",
        "let rec f (n : int | n >= 0) : int = if n == 0 then f (n - 1) else 0",
    ),
    "behind an empty domain": ("wrong-type", "let f (x : bottom) : int = 0 let n : int = true"),
    "beside an empty domain": (
        "wrong-type",
        "let r : { f : bottom -> int; n : int } = { f = fun x -> x; n = true }",
    ),
    "behind a diverging check": (
        "wrong-type",
        "let rec spin (x : int) : int = spin x let n : int = true",
    ),
    "behind a discarding predicate": (
        "wrong-type",
        "let n : { n : int | let _ = assume false in true } = 0 let b : bool = n",
    ),
}

WELL_TYPED = {
    "tuples": "let f (p : int * bool * unit) : bool * int = let (n, b, ()) = p in (b, n)",
    "strings": 'let f (b : bool) : { s : string | s < "c" } = (if b then "a" else "b") ^ "z"',
    "guards": "let f (n : int) : Int.nat = match n, 0 with (m, _) when m > 0 -> m | _, z -> z end",
    "equal data": "let f (type a) (x : a) : unit = assert ({ x; q = `A } = { q = `A; x })",
    "unions": "let f (v : bool || Int.nat) : Int.nat || bool = v",
    "intersections": "let f (r : { a : int } & { a : char; b : int }) : char = r.a + 0 * r.b",
    "a subtype": "let t : subtype int = Int.nat",
    "the library": "let f (n : int) : unit = assert (Map.find 1 (Map.add 1 n [(2, 0)]) == n)",
    "a wrapper that hides nothing is no part of a function": (
        "let test (k : (int -> int) --> int) : unit ="
        " let f n = n in let g : int -> int = f in assert (k f == k g)"
    ),
    "arithmetic": "let f (x : int | x < 0) : { y : int | y <= 0 } = x % 3 + -7 / 8",
    "strict operators": "let f (a : bool) (b : bool) : bool = (a and b) or (a xor b) in f",
    "short circuit": "let b = false && 1 let c = true || 1",
    "identity": "let f (type a) (x : a) : a = x let n : int = f int 3",
    "opaque equals itself": "let f (type a) (x : a) : unit = assert (x == x)",
    "fixed type variable": "let f (x : 'a) : 'a = x in f",
    "forall": "let f : forall 'a 'b. 'a -> 'b -> 'a = fun a b x y -> x in f int bool 1 true",
    "a type is no record or variant": (
        "let n : int = match int with {gen; check} -> true | `Type t -> true | _ -> 0 end"
    ),
    "the core's keywords as names": (
        "let top = { val = `sig 1 } in let (unit : {: val : ``sig int :}) = top in unit.val"
    ),
    "hidden field": (
        "let f (r : { a : int }) : int = match r with {a; b} -> b | _ -> 0 end "
        "let n : int = f { a = 1; b = true }"
    ),
    "functor": (
        "let S = sig val t : type val x : t end "
        "let F (dep M : S) : sig val t = M.t val y : t end = struct let t = M.t let y = M.x end"
    ),
    "intersection": (
        "let f (g : (int -> bool) & (bool -> int) & ((`A of unit) -> int)) : int = "
        "g (g 0) + g (`A ())"
    ),
    "--> on equal data": (
        "let f (g : { l : list int } --> int) (x : int) : unit = "
        "assert (g { l = [x + x] } == g { l = [2 * x] })"
    ),
    "--> on equal types": (
        "let number = int "
        "let f (dep k : type --> type) (x : k { a : int -> int; b : bool }) "
        ": k { b : bool; a : int -> number } = x"
    ),
    "--> on equal closures": (
        "let f (g : (int -> int) --> int) (n : int) : unit = "
        "let wrapped (x : int) : int = x + n in assert (g wrapped == g (fun y -> y + n))"
    ),
    "--> on recursive closures": (
        "let make _ = let rec go n = if n <= 0 then 0 else go (n - 1) in go "
        "let f (g : top --> int) : unit = assert (g (make ()) == g (make ()))"
    ),
    "--> sees through a recursive wrapper": (
        "let rec k (a : int) (b : int) : int = a "
        "let f (g : top --> int) : unit = assert (g k == g (fun a b -> a) && g (k 1) == g (k 1))"
    ),
    "--> calls -->": "let f (g : int --> int) : int --> int = fun x -> g (g x)",
    "a check inside -->": "let f : int --> int = fun x -> let g (y : int) : int = y in g x",
    "predicate calls ->": "let f (dep p : int -> bool) (x : { int | p }) : int = x",
    "a type that calls its group": "let rec f (x : t ()) : int = x and t (u : unit) : type = int",
    "a recursive function's type is made once": (
        "let f (dep k : unit -> type) : unit = "
        "let rec g (x : k ()) (again : bool) : unit = if again then g x false else () in ()"
    ),
    "discarded": "let _ = assume false let n : int = true",
    "unreached unbound name": "let n : int = if true then 0 else nowhere",
}
