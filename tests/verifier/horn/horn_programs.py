"""Programs that differ from an ill-typed twin in one place, written `«right¦wrong»`."""

import re

COUNT = "let rec count n = if n <= 0 then 0 else 1 + count (n - 1)\n"
LAST = "let rec last n x = if n <= 0 then x else last (n - 1) x\n"
DOWN = "let rec down n = if n <= 0 then [] else n :: down (n - 1)\n"
SIZE = "let rec size l = match l with [] -> 0 | _ :: t -> 1 + size t end\n"
EACH = "let rec each f l = match l with [] -> () | h :: t -> let _ = f h in each f t end\n"
LAYERS = "let rec layers n f = if n <= 0 then f else layers (n - 1) (fun x -> f x)\n"
CHAIN = "let rec chain n = if n <= 0 then `End () else `Link { at = n; rest = chain (n - 1) }\n"

ERRORS = {
    "assertion": COUNT + "let f (n : int) : unit = assert (count n «>=¦>» 0)",
    "result type": COUNT + "let f (dep n : int) : { r : int | r «>=¦==» n } = count n",
    "result kind": LAST + "let f (n : int) : int = last n «1¦true»",
    "division": COUNT + "let f (n : int) : int = 7 / (count n + «1¦0»)",
    "remainder": COUNT + "let f (n : int) : int = 7 % (count n + «1¦0»)",
    "truncation": LAST + "let f (n : int | n < 0) : unit = assert (last n n % 3 «<=¦>=» 0)",
    "operand": LAST + "let f (n : int) : int = 1 + last n «n¦()»",
    "negation": LAST + "let f (n : int) : int = - (last n «n¦true»)",
    "condition": LAST + "let f (n : int) : int = if last n «true¦1» then 1 else 2",
    "right of &&": LAST + "let f (n : int) : top = n > 0 && last n «true¦1»",
    "== on two kinds": LAST + "let f (n : int) : bool = last n true == «false¦1»",
    "== on data": LAST + "let f (n : int) : bool = last n «1¦[]» == last n «1¦[]»",
    "callee": LAST + "let f (n : int) : int = last n «(fun x -> x)¦1» 2",
    "field": LAST + "let f (n : int) : int = (last n { a = 1 }).«a¦b»",
    "cons": LAST + "let f (n : int) : top = 1 :: last n «[]¦2»",
    "no arm": DOWN + "let f (n : int | n «>¦>=» 0) : int = match down n with h :: _ -> h end",
    "exact record": LAST
    + "let f (n : int) : int = match last n { a = 1; b = 2 } with { a = x«; _¦» } -> x end",
    "unbound": COUNT + "let f (n : int) : int = if count n «<¦>» 0 then missing else 0",
    "not a type": LAST + "let f (n : int) : int = let x : last n «int¦3» = 1 in x",
    "codomain": "let f (dep n : int) : (if n > 0 then int else «top¦3») = 1",
    "opaque match": LAST + "let f (type a) (x : a) : int = match last 9 «1¦x» with _ -> 1 end",
    "opaque <>": "let f (type a) (x : a) (y : a) : bool = x «==¦<>» y",
    "two abstract types": "let f (type a b) (x : a) (y : b) : a = «x¦y»",
    "part of a union": """let f (v : int || list int) : int =
        match v with int -> v | [] -> 0 | h :: _ -> «h¦v» end""",
    "in no part of a union": LAST + "let f (n : int) : int || string = last n «n¦true»",
    "a union's wrapper": LAST
    + "let f (n : int) : int = let r : int || { a : int } = { a = 1; b = 2 } in r.«a¦b»",
    "character": LAST + "let f (c : char) : char = last 9 c + «0¦1»",
    "top": "let f (x : «int¦top») : bool = x == x",
    "input in a predicate": LAYERS
    + "let f (dep n : int) : { r : int | layers n (fun _ -> «1¦input») 0 > 0 || true } = 0",
    "draw under -->": LAYERS + "let f (n : int) (g : int «-->¦->» int) : int --> int = layers n g",
    "input under -->": "let f : int «->¦-->» int = fun _ -> input",
    "draw in mu": "let f (x : mu t. let _ = «1¦input» in `A of t | `B of int) : int = 0",
    "error in a predicate": "let f (l : list { x : int | 9 / (x * x + «1¦0») >= 0 }) : int = 0",
    "predicate kind": "let f (x : int | «true¦1») : int = 0",
    "callback argument": COUNT
    + "let f (g : { x : int | x «>=¦>» 0 } -> int) (n : int) : int = g (count n)",
    "local annotation": COUNT
    + "let f (n : int) : int = let m : { x : int | x «>=¦>» 0 } = count n in m",
    "recursive argument": "let rec f (n : int | n >= 0) : int =\n"
    "  if n «<=¦<» 0 then 0 else f (n - 1)",
    "hidden field": "let keep (r : { a : int«; b : int¦» }) : top = r\n"
    "let f (n : int) : int = (keep { a = n; b = n }).b",
    "hidden field in a list": EACH + "let f (l : list { a : int; b : int }) : unit =\n"
    "  let m : list { a : int«; b : int¦» } = l in each (fun r -> r.b) m",
    "hidden field in a tree": CHAIN + "let f (n : int) : int =\n"
    "  let c : mu t. `End of unit | `Link of { «at : int; ¦»rest : t } = chain n in\n"
    "  match c with `End _ -> 0 | `Link l -> l.at end",
    "signature": "let M : sig val t : type val make : int -> t end =\n"
    "  struct let t = int let make n = «n¦n > 0» end",
    "singleton": "let t : singletype int = «int¦{ x : int | x > 0 }»",
    "error before a loop": "let rec spin x = spin x\n"
    "let f (n : int) : int = (fun a -> let _ = assert («true¦a > 0») in fun b -> b) n (spin n)",
    "error behind an endless check": "let rec spin x = spin x\n"
    "let f (n : int) : int = let m : { x : int | spin x } = n in «m¦true»",
    "tuple width": LAST + "let f (n : int) : int * int = last n (1, 2«¦, 3»)",
    "tuple pattern": LAST + "let f (n : int) : int = let (a, b) = last n (1, «2¦true») in a + b",
    "update": LAST + "let f (n : int) : int = { (last n { a = true }) with «a¦b» = 1 }.a",
    "string": LAST + 'let f (n : int) : string = "a" ^ last n «"b"¦1»',
}

INVARIANTS = {
    "equation": "let rec go i s n = if i >= n then s else go (i + 1) (s + 3) n\n"
    "let f (n : int | n >= 0) : unit = assert (go 0 0 n == 3 * n«¦ + n / 3»)",
    "two phases": "let rec go x y =\n"
    "  if x >= 40 then y else go (x + 1) (if x < 20 then y else y + 1)\n"
    "let f (x : int | x «<=¦<= 39 && x >» 20) : unit = assert (go x 0 == 20)",
    "mutual recursion": "let rec ping n = if n <= 0 then 0 else 1 + pong (n - 1)\n"
    "and pong n = if n <= 0 then «0¦0 - 2» else 1 + ping (n - 1)\n"
    "let f (n : int) : { r : int | r >= 0 } = ping n",
    "product": "let rec power n = if n <= 0 then 1 else (n «+¦-» 1) * power (n - 1)\n"
    "let f (n : int) : { r : int | r > 0 } = power n",
    "length": DOWN
    + SIZE
    + "let f (n : int | n «>=¦>= 0 -» 1) : unit = assert (size (down n) == n)",
    "items": DOWN + EACH + "let f (n : int) : unit = each (fun x -> assert (x «<=¦<» n)) (down n)",
    "list of functions": EACH
    + "let rec adders n = if n <= 0 then [] else (fun x -> x + n) :: adders (n - 1)\n"
    "let f (n : int) : unit = each (fun g -> assert (g 0 > «0¦1»)) (adders n)",
    "variant": CHAIN
    + "let rec sum c = match c with `End _ -> 0 | `Link l -> 9 / (l.at - «0¦2») + sum l.rest end\n"
    "let f (n : int) : int = sum (chain n)",
    "option": "let rec find i n =\n"
    "  if i >= n then `No () else if input > 0 then `At i else find (i + 1) n\n"
    "let f (n : int) : unit =\n"
    "  match find 0 n with `No _ -> () | `At i -> assert (i + «0¦1» < n) end",
    "continuations": "let rec go n k = if n <= 0 then k 0 else go (n - 1) (fun r -> k (r + 2))\n"
    "let f (n : int) : unit = go n (fun r -> assert (r «>=¦>» n))",
    "partial applications": "let shift g x = g (x + 1)\n"
    "let rec go g x = if input > 0 then go (shift g) (x - «1¦2») else g x\n"
    "let f (n : int) : unit = go ((fun a b -> assert (a == b)) n) n",
    "fixed point": "let fix g = (fun x -> g (fun v -> x x v)) (fun x -> g (fun v -> x x v))\n"
    "let f (n : int) : { r : int | r «>=¦>» 0 } =\n"
    "  fix (fun self k -> if k <= 0 then 0 else k + self (k - 1)) n",
    "wrappers in a recursion": "let rec times (g : int -> int) (n : int) : int =\n"
    "  if n <= 0 then 0 else g (times g (n - 1))\n"
    "let f (n : int) : unit = assert (times (fun x -> x «+¦-» 1) n >= 0)",
    "fresh answers": LAST + "let f (g : int -> int) : unit = let a = g 0 in assert (a == «a¦g 0»)",
    "many paths": COUNT + "let pick n = if input > 0 then count n else 1\n"
    "let f (n : int) : { r : int | r «>=¦>» 0 } =\n"
    "  let add s = s + pick n + pick n + pick n in add (add 0)",
}

_CHOICE = re.compile("«(.*?)¦(.*?)»")


def right(text):
    return _CHOICE.sub(r"\1", text)


def wrong(text):
    return _CHOICE.sub(r"\2", text)
