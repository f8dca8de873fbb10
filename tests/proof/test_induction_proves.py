import pytest

import bluejay

SIZE = "let rec size l = match l with [] -> 0 | _ :: t -> 1 + size t end\n"
RISING = """
    let rec rising l = match l with [] -> true | x :: t ->
      match t with [] -> true | y :: _ -> x < y && rising t end end
"""

THEOREMS = {
    "a declared type carries itself": """
        let rec last (n : int) : { r : int | r >= 1 } = if n <= 0 then 1 else 2 * last (n - 1)
    """,
    "mutual recursion": """
        let rec white (n : int) : { r : int | r > 0 } = if n <= 0 then 1 else 0 - last (n - 1)
        and last (n : int) : { r : int | r < 0 } = if n <= 0 then -1 else 0 - white (n - 1)
    """,
    "a local function": """
        let last (dep top_ : int) : list { x : int | x <= top_ } =
          let rec from (k : int) : list { x : int | x <= top_ } =
            if k > top_ then [] else k :: from (k + 1) in
          from 0
    """,
    "a measure in the type": SIZE
    + """
        let rec last (type a) (dep l : list a) : { r : list a | size r == 2 * size l } =
          match l with [] -> [] | h :: t -> h :: h :: last a t end
    """,
    "a call that is unfolded while its type is assumed": RISING
    + """
        let rec last (x : int) (s : list int | rising s) : { list int | rising } =
          match s with
          | [] -> [x]
          | h :: t -> if x < h then x :: s else if x == h then s else h :: last x t
          end
    """,
    "a helper that needs and keeps an order": RISING.replace("x < y", "x <= y")
    + """
        let rec union a b = match a with [] -> b | x :: s -> match b with [] -> a | y :: t ->
          if x < y then x :: union s b else y :: union a t end end
        let rec last (l : list int) : { list int | rising } =
          match l with [] -> [] | h :: t -> union [h] (last t) end
    """,
    "a measure over a tree": """
        let shape = mu s. | `Dot of unit | `Join of { l : s ; r : s }
        let rec dots s = match s with `Dot _ -> 1 | `Join j -> dots j.l + dots j.r end
        let rec last (dep s : shape) : { m : shape | dots m == dots s } =
          match s with `Dot _ -> s | `Join j -> `Join { l = last j.r ; r = last j.l } end
    """,
    "a helper's shape": """
        let rec zip a b = match a with [] -> [] | x :: s ->
          match b with [] -> [] | y :: t -> { one = x ; two = y } :: zip s t end end
        let last (type t) (a : list t) (b : list bool) : list { one : t ; two : bool } = zip a b
    """,
    "a helper with a callback": """
        let rec each f l = match l with [] -> [] | h :: t -> f h :: each f t end
        let last (l : list int) : list bool = each (fun x -> x > 0) l
    """,
    "a helper's arithmetic": SIZE
    + """
        let last (l : list int) : int = 100 / (size l + 1)
    """,
    "a helper keeps the length": SIZE
    + """
        let rec onto l acc = match l with [] -> acc | h :: t -> onto t (h :: acc) end
        let last (dep l : list int) : { r : list int | size r == size l } = onto l []
    """,
    "a helper over refined items": """
        let rec share l = match l with [] -> 0 | h :: t -> 100 / h + share t end
        let last (l : list { x : int | x > 0 }) : int = share l
    """,
    "a helper that keeps refined items": """
        let rec evens l = match l with [] -> [] | h :: t ->
          if h % 2 == 0 then h :: evens t else evens t end
        let last (l : list { x : int | x > 0 }) : list { x : int | x > 0 } = evens l
    """,
    "a helper that makes refined items": """
        let rec down n = if n <= 0 then [] else n :: down (n - 1)
        let last (n : int) : list { x : int | x > 0 } = down n
    """,
    "a helper whose items depend on the caller's argument": """
        let rec span a b = if a >= b then [] else a :: span (a + 1) b
        let last (dep n : int) : list { x : int | 0 <= x && x < n } = span 0 n
    """,
    "a helper that multiplies by adding": """
        let rec thrice n = if n <= 0 then 0 else 3 + thrice (n - 1)
        let last (dep n : int | n >= 0) : { r : int | r == 3 * n } = thrice n
    """,
    "a helper that builds a continuation": """
        let rec total l k = match l with [] -> k 0 | h :: t -> total t (fun s -> k (s + h)) end
        let last (l : list int) : bool = total l (fun s -> s > 0)
    """,
    "a helper over a recursive type that a typed function builds": """
        let fork (item : type) (below : type) : type = { item : item ; below : list below }
        let bush = mu b. | `Bud of unit | `Fork of fork int b
        let rec copies n x = if n <= 0 then [] else x :: copies (n - 1) x
        let rec last (n : int) : bush =
          if n <= 0 then `Bud () else `Fork { item = n ; below = copies n (last (n - 1)) }
    """,
    "a helper that returns functions": """
        let rec adders n = if n <= 0 then [] else (fun x -> x + n) :: adders (n - 1)
        let last (n : int) : list (int -> int) = adders n
    """,
    "a type that is too weak for its induction": """
        let rec last (n : int) : int = if n <= 0 then 1 else last (n - 1) + 60 / last (n - 2)
    """,
    "an earlier type that says too little": """
        let rec twice (n : int) : int = if n <= 0 then 0 else 2 + twice (n - 1)
        let last (dep n : int) : { r : int | r >= n } = twice n
    """,
    "a call that never returns": """
        let rec forever (n : int) : int = forever (n + 1)
        let last (n : int) : bool = forever n
    """,
    "measures that call each other": """
        let rec even l = match l with [] -> true | _ :: t -> odd t end
        and odd l = match l with [] -> false | _ :: t -> even t end
        let rec last (l : list int) : { list int | even } =
          match l with [] -> [] | h :: t -> h :: h :: last t end
    """,
    "a type indexed by a number": """
        let row = mu row n. if n <= 0 then (`End of unit)
          else (`More of { item : int ; rest : row (n - 1) })
        let rec last (dep n : int) : row n =
          if n <= 0 then `End () else `More { item = n ; rest = last (n - 1) }
    """,
    "an invariant in a signature": """
        let chain = mu c. | `Stop of unit | `Link of sig
          val next : c
          val depth : { d : int |
            match next with `Stop _ -> d == 1 | `Link l -> d == l.depth + 1 end }
        end
        let depth c = match c with `Stop _ -> 0 | `Link l -> l.depth end
        let last (c : chain) : chain = `Link struct let next = c let depth = depth c + 1 end
    """,
    "a deterministic function of two unknown lists": """
        let last (weigh : list int --> int) (a : list int) (b : list int) : int = weigh a + weigh b
    """,
    "a helper under a union of a number and text": """
        let last (v : int || string) : Int.nat =
          match v with (n : int) -> n * n | (s : string) -> String.length s end
    """,
    "a polymorphic function that compares": """
        let rec has (type a) (x : a) (l : list a) : bool =
          match l with [] -> false | h :: t -> h == x || has a x t end
        let last (l : list int) : bool = has int 3 l
    """,
}


@pytest.mark.parametrize("name", THEOREMS)
def test_a_correct_recursive_program_is_proved(name):
    result = bluejay.check(THEOREMS[name], only="last", timeout=60)
    assert [(each.verdict, each.reason) for each in result.declarations] == [("proved", None)]
    assert not result.diagnostics


def test_a_proof_says_how_it_was_made():
    program = "let plain (n : int) : int = n + 1" + THEOREMS["a declared type carries itself"]
    proofs = [each.proof for each in bluejay.check(program, timeout=30).declarations]
    assert proofs == ["all paths", "by induction"]
