"""Each program would get the wrong verdict if a shortcut were taken without its condition."""

import pytest

import bluejay

TAGGED = """
    let tagged r = match r with { tag; _ } -> true | _ -> false end
    let reader = { r : { size : int } | tagged r } -> int
    let zero : reader = fun _ -> 0
    let box = { size = 1; tag = 2 }
"""
QUIT = "let Quit = sig val v : (let _ = assume false in int) end\n"
SIZED = "let Sized = sig val v : int end\n"

BOXES = "(a : type) -> sig val t : type val box : a -> t val open : t -> a end"

WRONG = {
    "a wrapper that discards comes after the check": """
        let last : sig val p : int val q : let _ = assume false in int end =
          struct let p = true let q = 1 end
    """,
    "a polymorphic function hands back the fields that it was given": """
        let last (same : (a : type) -> a -> a) : unit =
          match same { p : int } { p = 0; q = 1 } with { p = _ } -> () end
    """,
    "and a functor does": """
        let last (Pick : (M : sig val t : type val x : t end) -> M.t) : unit =
          match Pick struct let t = { p : int } let x = { p = 0; q = 1 } end with
          | { p = _ } -> () end
    """,
    "a functor gets values through an alias in its signature": """
        let last (Pick : (M : sig val t : type val s = list t val x : s end) -> M.t) : bool =
          Pick struct let t = int let s = list int let x = [3] end
    """,
    "a second wrapper checks what the first has wrapped": TAGGED
    + "let last = let again : reader = zero in again box",
    "so does one on a generated function": """
        let flagged r = match r with { flag; _ } -> true | _ -> false end
        let picky = (any : bool) -> { r : {:} | any || flagged r } -> int
        let last (make : picky) : int = let again : picky = make in again false { flag = 1 }
    """,
    "and one in a list": TAGGED
    + """let last = let once : list reader = [fun _ -> 0] in let twice : list reader = once in
           match twice with f :: _ -> f box end""",
    "and one in an unopened list": TAGGED
    + """let loose = list ({ size : int } -> int)
         let last (fs : loose) : int =
           let once : list reader = fs in let twice : list reader = once in
           match twice with [] -> 0 | f :: _ -> f box end""",
    "and one in a variant": TAGGED
    + """let held = `Held of reader
         let last = let once : held = `Held (fun _ -> 0) in let twice : held = once in
           match twice with `Held f -> f box end""",
    "and one on the result of a tail call": TAGGED
    + """let rec down (n : int) : reader = if n <= 0 then (fun _ -> 0) else down (n - 1)
         let last = down 1 box""",
    "a tail call's wrapper is not that of another type": """
        let rec pick (dep t : type) (n : int) : t =
          if n <= 0 then { a = 1; b = 2 } else pick { a : int } (n - 1)
        let last = (pick { a : int; b : int } 1).b
    """,
    "a wrapper hides fields from a deterministic function": """
        let last (price : { kg : int } --> int) : unit =
          let blind : { kg : int } --> int = price in
          let crate = { kg = 3; fragile = true } in assert (blind crate == price crate)
    """,
    "and from one in an unopened list": """
        let scales = list ({ kg : int } --> int)
        let last (all : scales) : unit =
          let blind : scales = all in
          let crate = { kg = 3; fragile = true } in
          match blind with [] -> () | f :: _ ->
            match all with g :: _ -> assert (f crate == g crate) end end
    """,
    "a wrapper that hides fields is part of a function": """
        let last (rank : ({ x : int; y : int } -> int) --> int) : unit =
          let raw p = 0 in
          let narrow : { x : int } -> int = raw in assert (rank raw == rank narrow)
    """,
    "a wrap that is put off may draw where that is forbidden": SIZED
    + """let Drawn = sig val v : if input > 0 then int else int end
         let last (ms : list Sized) : int --> int = fun n -> let _ : list Drawn = ms in n""",
    "later members' types see the earlier ones wrapped": """
        let Table = sig val width : int -> int
          val row : let _ = width () in int end
        let last = let t : Table = struct let width _ = 1 let row = 0 end in 0
    """,
    "an unused list of a faulty type": "let last (l : list { n : int | 8 % n == 0 }) : int = 0",
    "a type may fail its own members": """
        let flips coin = list { int | fun _ -> coin () }
        let last (dep coin : unit -> bool) (l : flips coin) : flips coin = l
    """,
    "and its own functions": """
        let flips coin = unit -> { int | fun _ -> coin () }
        let last (dep coin : unit -> bool) (f : flips coin) : flips coin = f
    """,
    "and itself": """
        let flips coin = { int | fun _ -> coin () }
        let last (dep coin : unit -> bool) : singletype (flips coin) = flips coin
    """,
    "a predicate that knows the list tells its items apart": """
        let first l = match l with [] -> 0 | x :: _ -> x end
        let last (dep l : list int) : list { x : int | x >= first l } = l
    """,
    "so does one that gets it from a deterministic function": """
        let first l = match l with [] -> 0 | x :: _ -> x end
        let last (dep get : unit --> list int) : list { x : int | x == first (get ()) } = get ()
    """,
    "a type that knows one deterministic function tells it from another": """
        let last (f : int --> int) (g : int --> int) : unit =
          let like_f = (x : int) -> { y : int | y == f x } in
          let _ : like_f = f in let _ : like_f = g in ()
    """,
    "a deterministic function that has answered is like no other": """
        let last (f : unit --> int) (g : unit --> int) : unit =
          let _ = assume (f () > 0) in
          let positive = unit -> { y : int | y > 0 } in
          let _ : positive = f in let _ : positive = g in ()
    """,
    "a failure is not undone by what would have been made after it": """
        let inner = `In of { n : int | n / 0 == 1 }
        let last (v : `Out of { first : inner; second : bottom }) : int = 0
    """,
    "a check that never ends is no gate": """
        let rec spin x = spin x
        let Endless = sig val a : spin 0 val b : int end
        let last = let _ : Endless = struct let a = 1 end in assert false
    """,
    "a check that was left to a fork is no stamp": """
        let rec slow n = n > 0 && slow (n - 1)
        let sizes = [900]
        let slows = list { int | slow }
        let last : slows = sizes
    """,
    "a statement that reads input is not kept": """
        let level = input
        let last = assert (level <> 41)
    """,
    "a recursive type that checks something is not unfolded once for all": """
        let width (n : int | n > 0) : type = int
        let row = mu row. width 0
        let first = let r : row = 0 in r
        let last = let r : row = first in r
    """,
    "a polymorphic function gets values through an alias of its parameter": """
        let last (cast : (a : type) -> (same : singletype a) -> list same -> a) : unit =
          assert (cast int int [7] <> 7)
    """,
    "and through an abstract type that it has made": """
        let Cell a = sig val t : type val put : a -> t val take : t -> a end
        let last (make : (a : type) -> list (Cell a)) : unit =
          match make int with [] -> () | c :: _ -> assert (c.take (c.put 5) <> 5) end
    """,
}

RIGHT = {
    "a polymorphic function gets only what an overloaded callback gives": """
        let last (ask : (a : type) -> ((int -> a) & (bool -> int)) -> a) : unit =
          assert (ask int (fun _ -> 3) == 3)
    """,
    "an abstract container holds only what was put in it": f"""
        let last (Boxes : {BOXES}) : unit =
          let B = Boxes int in let _ = B.box 2 in assert (B.open (B.box 1) == 1)
    """,
    "a wrapper makes arguments equal": """
        let last (price : { kg : int } --> int) : unit =
          let blind : { kg : int } --> int = price in
          assert (blind { kg = 3; fragile = true } == blind { kg = 3; fragile = false })
    """,
    "a wrapper that hides nothing is no part of a function": """
        let last (rank : (int -> int) --> int) : unit =
          let raw n = 1 in
          let checked : (n : int) -> { r : int | r > 0 } = raw in assert (rank raw == rank checked)
    """,
    "nor is a second one of the same type": """
        let last (rank : ({ x : int } -> int) --> int) : unit =
          let reader = { p : { x : int } | true } -> int in
          let once : reader = fun p -> 0 in
          let twice : reader = once in assert (rank once == rank twice)
    """,
    "an empty type may be deep": """
        let layer t = mu self. `Layer of t
        let rec layers n = if n == 0 then bottom else layer (layers (n - 1))
        let last (v : layers 15) : bool = 0
    """,
    "a predicate may leave a variant type empty": """
        let last (v : `Only of { n : int | n <> n }) : bool = 0
    """,
    "a wrap that is put off may discard": QUIT
    + SIZED
    + """let last (v : `One of Sized) : bool = let _ : `One of Quit = v in 0""",
    "so may the wrap of an earlier statement": QUIT
    + """let plain = struct let v = 0 end
         let gate : Quit = plain
         let last : bool = 0""",
}


def verdict(program, **options):
    return bluejay.check(program, only="last", timeout=60, **options).verdict


@pytest.mark.parametrize("name", WRONG)
def test_a_shortcut_hides_no_error(name):
    assert verdict(WRONG[name], engine="concolic") == "refuted"


@pytest.mark.parametrize("name", RIGHT)
def test_a_shortcut_invents_no_error(name):
    assert verdict(RIGHT[name], engine="concolic") == "proved"


@pytest.mark.parametrize(
    "parameter",
    ["(r : { same : singletype a }) -> r.same", "list (sig val t : singletype a val x : t end)"],
    ids=["record", "list"],
)
def test_an_alias_inside_data_leaves_a_polymorphic_result_open(parameter):
    given = "{ same = int } 7" if "r.same" in parameter else "[struct let t = int let x = 7 end]"
    program = f"let last (f : (a : type) -> {parameter} -> a) : unit = assert (f int {given} <> 7)"
    (last,) = bluejay.check(program, engine="concolic", timeout=60).declarations
    assert last.reason == "what a polymorphic argument can return could not be told"


def test_a_made_up_result_must_cover_wider_records():
    program = """
        let last (f : (a : type) -> (r : { same : singletype a }) -> r.same -> a) : unit =
          let narrow = { p : int } in
          let found = f narrow { same = narrow } { p = 0; q = 1 } in
          match found with { p; q } -> assert false | _ -> () end
    """
    assert verdict(program, engine="concolic") == "inconclusive"


def test_a_wrapper_of_unknown_effect_leaves_equality_open():
    program = """
        let last (rank : top --> int) : unit =
          let raw _ x = x in
          let typed : (a : type) -> a -> a = raw in assert (rank raw == rank typed)
    """
    (last,) = bluejay.check(program, engine="concolic").declarations
    assert last.verdict == "inconclusive"
    assert "whether a wrapper changes" in last.reason


def test_functions_that_are_written_differently_are_unequal_arguments():
    program = """
        let last (rank : (unit -> type) --> int) : unit =
          let i = int in assert (rank (fun _ -> int) == rank (fun _ -> i))
    """
    assert verdict(program) == "refuted"


@pytest.mark.parametrize(
    "program",
    [
        """let last (dep box : type --> type) (b : box int) (get : (t : type) -> box t -> t)
             : unit = assert (get int b <> 12)""",
        """let last (pick : (a : type) -> (a || bool) -> a) : unit =
             match pick { p : int } { p = 0; q = 1 } with { p = _ } -> () end""",
        """let last (pick : (a : type) -> (r : { s : singletype a }) -> r.s -> a) : bool =
             pick int { s = int } 1""",
        f"""let last (Boxes : {BOXES}) : unit =
              let B = Boxes int in let peek : B.t -> bool = fun b -> B.open b in ()""",
    ],
)
def test_there_is_no_verdict_where_parametricity_cannot_be_followed(program):
    (last,) = bluejay.check(program, engine="concolic", timeout=60).declarations
    assert last.verdict == "inconclusive"
    assert "what a polymorphic argument can return" in last.reason
