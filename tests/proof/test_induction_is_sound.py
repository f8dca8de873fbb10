"""Each program has an error that some rule of induction would hide if it lacked its condition."""

import pytest
from induction_alone import proves

import bluejay

SIZE = "let rec size l = match l with [] -> 0 | _ :: t -> 1 + size t end\n"

TRAPS = {
    "the step breaks the type": """
        let rec last (n : int) : { r : int | r >= 0 } = if n <= 0 then 3 else last (n - 1) - 1
    """,
    "a recursive call breaks the precondition": """
        let rec last (n : int | n >= 0) : int = if n == 0 then 0 else last (n - 2)
    """,
    "an earlier function breaks its type": """
        let rec weak (n : int) : { r : int | r > 0 } = if n <= 0 then 0 else weak (n - 1)
        let last (n : int) : int = if n > 2 then 10 / weak n else 0
    """,
    "the other function of the group breaks its type": """
        let rec other (n : int) : int = if n <= 0 then true else last (n - 1)
        and last (n : int) : int = if n <= 2 then 0 else other (n - 3)
    """,
    "a function inside an earlier module breaks its type": """
        let M = struct let rec f (n : int) : int = if n <= 0 then () else f (n - 1) end
        let last (n : int) : int = M.f n
    """,
    "the result's predicate never ends": """
        let rec spin x = if x > 0 then spin x else spin (x + 0)
        let rec f (n : int) : { r : int | spin r } = if n <= 0 then 0 else f (n - 1)
        let last (n : int | n > 0) : bool = f n
    """,
    "the result's predicate falls for ever": """
        let rec fall x = if x % 2 == 0 then fall (x - 2) else fall (x - 1)
        let rec f (n : int) : { r : int | fall r } = if n <= 0 then n else f (n - 1)
        let last (n : int | n > 0) : bool = f n
    """,
    "the result's predicate is inconsistent": """
        let rec odd l = match l with [] -> not (odd l) | _ :: t -> odd t end
        let rec f (n : int) : { r : list int | odd r } = if n <= 0 then [] else f (n - 1)
        let last (n : int | n > 0) : int = match f n with [] -> true | _ :: _ -> 0 end
    """,
    "two predicates call each other for ever": """
        let rec ping l = match l with [] -> not (pong l) | _ :: t -> ping t end
        and pong l = match l with [] -> ping l | _ :: t -> pong t end
        let rec f (n : int) : { r : list int | ping r } = if n <= 0 then [] else f (n - 1)
        let last (n : int | n > 0) : int = match f n with [] -> true | _ :: _ -> 0 end
    """,
    "the result's predicate assumes": """
        let rec f (n : int) : { r : int | let _ = assume (r > 0) in true } =
          if n <= 0 then 0 else f (n - 1)
        let last (n : int | n > 0) : int = 10 / f n
    """,
    "the argument's predicate assumes": """
        let rec f (n : int | let _ = assume (n >= 0) in true) : { r : int | r >= 0 } =
          if n <= 0 then n else f (n - 1)
        let last (n : int) : unit = assert (f n >= 0)
    """,
    "wrapping the result discards the run": """
        let Quit = sig val p : int -> int val q : let _ = assume false in int end
        let rec last (n : int) : sig val m : Quit end =
          struct let m = struct let p z = assert false let q = n end end
    """,
    "a polymorphic callback hands back a wider record": """
        let last (same : (a : type) -> a -> a) : unit =
          match same { p : int } { p = 0; q = 1 } with { p = _ } -> () end
    """,
    "a type vouches for its own function": """
        let rec last (dep n : int) : { r : int | last n == 1 } = if n <= 0 then 0 else last (n - 1)
    """,
    "a type parameter is compared, then given lists": """
        let rec has (type a) (x : a) (l : list a) : bool =
          match l with [] -> false | h :: t -> h == x || has a x t end
        let last (l : list (list int)) : bool = has (list int) [] l
    """,
    "a returned abstract type is compared": """
        let rec make (n : int) : sig val t : type val v : t end =
          if n <= 0 then struct let t = list int let v = [] end else make (n - 1)
        let last (n : int | n > 0) : bool = let m = make n in m.v == m.v
    """,
    "a type argument has a faulty predicate": """
        let rec keep (type a) (n : int) : int =
          if n <= 0 then (let same (x : a) : a = x in 0) else keep a (n - 1)
        let last (n : int | n > 0) : int = keep { x : int | 1 / x > 0 } n
    """,
    "a function that draws is not the same each time": """
        let rec roll (n : int) : int = if n <= 0 then input else roll (n - 1)
        let last (n : int | n > 0) : unit = assert (roll n == roll n)
    """,
    "a function with a callback is not the same each time": """
        let rec total (f : int -> int) (l : list int) : int =
          match l with [] -> 0 | h :: t -> f h + total f t end
        let last (f : int -> int) (l : list int) : unit = assert (total f l == total f l)
    """,
    "a function over callbacks is not the same each time": """
        let rec total l = match l with [] -> 0 | f :: t -> f 0 + total t end
        let last (l : list (int -> int)) : unit = assert (total l == total l)
    """,
    "a recursive call draws in a deterministic function": """
        let rec roll (n : int) : unit = if n <= 0 then (let _ = input in ()) else roll (n - 1)
        let last : { n : int | n > 0 } --> unit = fun n -> roll n
    """,
    "a returned function draws in a deterministic function": """
        let rec make (n : int) : unit -> unit =
          if n <= 0 then fun _ -> let _ = input in () else make (n - 1)
        let last (n : int | n > 0) : unit --> unit = make n
    """,
    "a callback reads input in a predicate": """
        let rec check (p : int -> bool) (n : int) : int =
          if n <= 0 then (let x : { int | fun v -> p v || true } = 0 in x) else check p (n - 1)
        let last (n : int | n > 0) : int = check (fun _ -> input > 0) n
    """,
    "a measure fails on a long list": """
        let rec fragile l = match l with [] -> 0
          | h :: t -> 10 / (3 - fragile t) * 0 + fragile t + 1 end
        let last (l : list int | fragile l >= 0) : int = 0
    """,
    "one empty list says nothing of another": SIZE
    + """
        let last (a : list int | size a == 0) (b : list int) : { x : list bool ; y : list bool } =
          { x = a ; y = b }
    """,
    "an assumed result does not audit a faulty type for others": """
        let t = list { x : int | 1 / x > 0 || true }
        let rec none (n : int) : t = if n <= 0 then [] else none (n - 1)
        let last (n : int | n > 0) (f : unit -> t) : int = let _ = none n in let _ = f () in 0
    """,
    "a helper's shape grows late": """
        let rec go n acc = if n <= 0 then acc else go (n - 1) (if n == 5 then true else acc)
        let last (n : int) : int = go n 0
    """,
    "a helper changes the function that it passes on": """
        let rec go n f = if n <= 0 then f 0 else go (n - 1) (fun x -> f x == 0)
        let last (n : int) : int = go n (fun x -> x)
    """,
    "a helper leaves its argument's refinement": """
        let rec go n l = match l with [] -> 0
          | h :: t -> 10 / h + go n (if n > 0 then [0] else t) end
        let last (n : int) (l : list { x : int | x > 0 }) : int = go n l
    """,
    "a helper reads a field that a wrapper hid": """
        let narrow (l : list { a : int }) : list { a : int } = l
        let rec go l = match l with [] -> 0 | h :: t -> h.b + go t end
        let last (l : list { a : int ; b : int }) : int = go l + go (narrow l)
    """,
    "a fact holds for the first calls only": """
        let rec down n = if n <= 0 then 9 else down (n - 1) - 1
        let last (n : int) : { r : int | r >= 0 } = down n
    """,
    "a helper is safe for one caller only": """
        let rec go n d = if n <= 0 then 10 / d else go (n - 1) d
        let last (n : int) : int = go n 1 + go n (n - 4)
    """,
    "a local function captures a value that breaks it": """
        let last (d : int) (n : int) : int =
          let rec go k = if k <= 0 then 10 / (d - 7) else go (k - 1) in
          if d > 7 then go n else go (n + 1)
    """,
    "a helper returns the other type parameter": """
        let rec swap n x y = if n <= 0 then x else swap (n - 1) y x
        let last (type a b) (n : int) (x : a) (y : b) : a = swap n x y
    """,
    "a helper makes one item too many": """
        let rec down n = if n < 0 then [] else n :: down (n - 1)
        let last (n : int | n > 2) : list { x : int | x > 0 } = down n
    """,
    "a helper overshoots the caller's bound": """
        let rec span a b = if a > b then [] else a :: span (a + 1) b
        let last (dep n : int | n > 3) : list { x : int | x < n } = span 0 n
    """,
    "a continuation gets the wrong kind in the end": """
        let rec go n k = if n <= 0 then k 0 else go (n - 1) (fun s -> k (if n == 3 then () else s))
        let last (n : int) : int = go n (fun s -> s + 1)
    """,
    "a helper returns one function that fails": """
        let rec make n = if n <= 0 then [] else (fun x -> x / (n - 4)) :: make (n - 1)
        let last (n : int) : list (int -> int) = make n
    """,
    "a function that a helper built reads input": """
        let rec make n = if n <= 0 then (fun _ -> let _ = input in ()) else make (n - 1)
        let last (n : int | n > 0) : unit --> unit = make n
    """,
    "an indexed type is faulty at a far index": """
        let row = mu row n. if n == 0 then (`End of unit) else if n == 6 then 0
          else (`More of row (n - 1))
        let last (dep n : int | n > 8) (r : row n) : int = 0
    """,
    "an index is off by one": """
        let row = mu row n. if n <= 0 then (`End of unit) else (`More of row (n - 1))
        let rec last (dep n : int) : row n = if n <= 0 then `End () else `More (last (n - 2))
    """,
    "a predicate that was put off is faulty": """
        let chain = mu c. | `Stop of unit | `Link of sig
          val next : c
          val depth : { d : int | match next with `Stop _ -> d == 1
            | `Link l -> d == l.depth + 1 && 9 / (d - 4) < 99 end }
        end
        let last (c : chain) : int = 0
    """,
    "an insertion is misplaced": """
        let rec up l = match l with [] -> true | x :: t ->
          match t with [] -> true | y :: _ -> x <= y && up t end end
        let rec last (x : int) (l : list int | up l) : { list int | up } =
          match l with [] -> [x] | h :: t -> if x <= h + 1 then x :: l else h :: last x t end
    """,
    "a length is off in the step": SIZE
    + """
        let rec last (dep a : list int) (dep b : list int)
          : { r : list int | size r == size a + size b } =
          match a with [] -> b | h :: t -> if h == 9 then last t b else h :: last t b end
    """,
    "a partial application at the top level gives a type with no `==`": """
        let rec count (type a) (x : a) (l : list a) : int =
          match l with [] -> 0 | h :: t -> (if h == x then 1 else 0) + count a x t end
        let count_units = count unit
        let last (l : list unit) : int = count_units () l
    """,
    "a partial application at the top level breaks the precondition": """
        let rec share (d : int | d > 0) (n : int) : int = if n <= 0 then 9 / d else share d (n - 1)
        let by_zero = share 0
        let last (n : int) : int = by_zero n
    """,
    "a partial application at the top level breaks a slow precondition": """
        let rec even k = k == 0 || (k > 1 && even (k - 2))
        let rec parity (k : int | even k) (n : int) : int = if n <= 0 then k else parity k (n - 1)
        let of_odd = parity 999
        let last (n : int) : int = of_odd n
    """,
    "a local function is safe on the first path only": """
        let last (d : int) (n : int) : int =
          let rec go k = if k <= 0 then 10 / (d - 7) else go (k - 1) in
          go (if d < 7 then n else n + 1)
    """,
    "a callback runs its own callback in a predicate": """
        let rec run (k : (unit -> bool) -> unit) (n : int) : unit =
          if n <= 0 then k (fun _ -> input == 0) else run k (n - 1)
        let last (n : int | n > 0) : unit =
          run (fun test -> let _ : { unit | fun u -> test u || true } = () in ()) n
    """,
    "a callback draws in a deterministic function": """
        let rec run (k : unit -> unit) (n : int) : unit =
          if n <= 0 then (let _ : unit --> unit = fun u -> k u in ()) else run k (n - 1)
        let last (roll : unit -> int) (n : int | n > 0) : unit =
          run (fun u -> let _ = roll u in ()) n
    """,
    "a predicate waits for a function with no result": """
        let rec f (dep stop : unit -> bottom) (n : int) : { r : int | stop () } =
          if n <= 0 then 0 else f stop (n - 1)
        let last (stop : unit -> bottom) (n : int | n > 0) : bool = f stop n
    """,
    "a guess waits for a function with no result": """
        let rec halve n = if n <= 1 then n else halve (n / 2)
        let last (dep stop : int --> bottom) (n : int) : int =
          let _ : { v : int | stop v } = 0 in if halve n == 1 && n > 40 then () else 0
    """,
    "a predicate stops only once its list is looked at": """
        let rec stops l = match l with [] -> true | _ :: t -> let _ = assume false in stops t end
        let rec same (n : int) (l : list int) : { r : list int | stops r || true } =
          if n <= 0 then l else same (n - 1) l
        let last (n : int | n > 0) (l : list int) : int =
          match same n l with [] -> 0 | _ :: _ -> false end
    """,
    "wrapping at a type argument draws": """
        let Drawn = sig val v : let _ = input in int end
        let rec hold (type a) (x : a) (n : int) : unit =
          if n > 0 then hold a x (n - 1) else
          let _ : unit --> top = fun _ -> let y : a = x in y in ()
        let last (n : int | n > 0) : unit = hold Drawn (struct let v = 1 end) n
    """,
    "wrapping at a type argument changes a function": """
        let rec rank (type a) (dep k : top --> int) (dep x : a) (n : int) : { r : int | r == k x } =
          if n <= 0 then k x else rank a k x (n - 1)
        let last (k : top --> int) (n : int | n > 0) : unit =
          let raw p = 0 in assert (rank ({ x : int } -> int) k raw n == k raw)
    """,
    "a signature's check stops before the member that is missing": """
        let Pair = sig val left : (let _ = assume false in int) val right : int end
        let rec make (n : int) : Pair = if n <= 0 then struct let left = 0 end else make (n - 1)
        let last (n : int | n > 0) : int = (make n).right
    """,
    "a dependent type sees a field that the wrapper hides": """
        let loud r = match r with { volume; _ } -> true | _ -> false end
        let rec level (dep r : { id : int }) (n : int) : { v : int | (v > 0) == loud r } =
          if n <= 0 then 0 else level r (n - 1)
        let last (n : int | n > 0) : int = 10 / level { id = 0; volume = 1 } n
    """,
    "a union wraps a type argument's member by another part": """
        let rec keep (type a) (x : a) (n : int) : a =
          if n > 0 then keep a x (n - 1) else let y : {:} || a = x in y
        let last (n : int | n > 0) : int = (keep { id : int } { id = 1 } n).id
    """,
    "a union's predicate fails on what a shape knows nothing of": """
        let rec pick n = if n <= 0 then 0 else if n == 1 then struct end else pick (n - 2)
        let last (n : int) : int = let _ : { v : int | 1 / v > 0 } || top = pick n in 0
    """,
    "a helper's list of functions does not equal itself": """
        let rec make n = if n <= 0 then [] else (fun x -> x) :: make (n - 1)
        let last (n : int) : bool = let l = make n in l = l
    """,
    "a subtype's members have a field that no shape lists": """
        let rec ids n l = match l with [] -> 0
          | r :: rest -> if n > 0 then ids (n - 1) [{ id = 0 }] + ids 0 rest
            else match r with { id = i } -> i end end
        let last (type a <: list { id : int }) (l : a) (n : int) : int = ids n l
    """,
    "each call makes another abstract type": """
        let Token = sig val t : type val one : t val read : t -> int end
        let rec fresh n make = let _ = if n > 0 then fresh (n - 1) make else () in (make ()).one
        let last (make : unit -> Token) (n : int | n > 0) : int =
          let token _ = fresh n make in
          let unused = token () in let mine = make () in mine.read (token ())
    """,
    "a function that a helper built is not the same each time": """
        let rec make n = if n <= 0 then (fun _ -> input) else make (n - 1)
        let rec ask n f = if n <= 0 then f () else ask (n - 1) f
        let last (n : int | n > 0) : unit = let f = make n in assert (ask n f == ask n f)
    """,
    "a function over deterministic callbacks that draw is not the same each time": """
        let rec ask n f = if n <= 0 then f 0 0 else ask (n - 1) f
        let last (f : int --> int -> int) (n : int | n > 0) : unit = assert (ask n f == ask n f)
    """,
}

WITHOUT_WRAPPING = """
    let rec make (n : int) : { a : int } = if n <= 0 then { a = 0 ; b = 0 } else make (n - 1)
    let last (n : int | n > 0) : int = match make n with { a = x } -> x end
"""


@pytest.mark.parametrize("name", TRAPS)
def test_induction_gives_up_on_a_program_with_an_error(name):
    assert bluejay.check(TRAPS[name], only="last", timeout=60).verdict == "refuted"
    assert not proves(TRAPS[name])


@pytest.mark.parametrize("result", ["(let _ = assume false in int)", "(let _ = spin n in int)"])
def test_a_type_that_has_no_value_stops_no_call_without_wrapping(result):
    program = f"""
        let rec spin n = if n > 0 then spin n else spin (n + 0)
        let rec f (dep n : int) : {result} = if n <= 0 then true else f (n - 1)
        let last (n : int | n > 0) : int = f n
    """
    assert bluejay.check(program, only="last", wrap=False).verdict == "refuted"
    assert not proves(program, wrap=False)


def test_a_predicate_may_not_wait_for_a_function_that_an_assumed_call_returned():
    program = """
        let rec make (n : int) : (unit -> bool) = if n <= 0 then fun _ -> true else make (n - 1)
        let last (n : int | n > 0) : int = let p = make n in let m : { int | %s } = 0 in m
    """
    assert proves(program % "fun _ -> true")
    assert not proves(program % "fun _ -> p () || true")


def test_a_call_outside_its_type_is_no_error_without_wrapping():
    program = "let rec last (n : int | n > 0) : int = if n <= 0 then 0 else last (n - 1)"
    assert not proves(program)
    assert bluejay.check(program, engine="prove", wrap=False, timeout=60).verdict == "proved"


def test_a_declared_type_hides_no_field_without_wrapping():
    assert proves(WITHOUT_WRAPPING)
    assert bluejay.check(WITHOUT_WRAPPING, wrap=False).verdict == "refuted"
    assert not proves(WITHOUT_WRAPPING, wrap=False)
