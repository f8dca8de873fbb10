"""First-order recursive functions, with contracts and laws that are true or very nearly so."""

import re
from random import Random

from tools.crosscheck.generators.programs import ProgramMaker
from tools.crosscheck.generators.shapes import BOOL, INT, Scope, Shape, with_definitions
from tools.crosscheck.mutants import mutations, parses

_SORTS = {"i": "int", "x": "list int", "t": "tree", "k": "int --> int"}
"""A variable's first letter says its type."""
_ON_LIST = "match xs with [] -> {} | i0 :: xs0 -> {} end"
_ON_TREE = "match t with `Leaf _ -> {} | `Fork t0 -> {} end"
_ON_COUNT = "if i <= 0 then {} else {}"

# Each has its parameters, its recursion, its two cases, its result type and some contracts.
_FUNCTIONS = {
    "count": ("xs", _ON_LIST, "0", "1 + count xs0", "int", "v >= 0", "v > 0", "v <= 2"),
    "sum": ("xs", _ON_LIST, "0", "i0 + sum xs0", "int", "v >= 0"),
    "join": (
        *("xs xt", _ON_LIST, "xt", "i0 :: join xs0 xt", "list int"),
        *("count v == count xs + count xt", "count v >= count xt", "sum v >= sum xt"),
    ),
    "flip": ("xs", _ON_LIST, "[]", "join (flip xs0) [i0]", "list int", "count v == count xs"),
    "onto": (
        "xs xt",
        _ON_LIST,
        "xt",
        "onto xs0 (i0 :: xt)",
        "list int",
        "sum v == sum xs + sum xt",
    ),
    "has": ("i xs", _ON_LIST, "false", "i == i0 || has i xs0", "bool", "not v || count xs > 0"),
    "above": ("i xs", _ON_LIST, "true", "i <= i0 && above i xs0", "bool"),
    "rising": ("xs", _ON_LIST, "true", "above i0 xs0 && rising xs0", "bool"),
    "put": (
        *("i xs", _ON_LIST, "[i]", "if i <= i0 then i :: xs else i0 :: put i xs0", "list int"),
        *("has i v", "rising v", "rising v || not (rising xs)"),
    ),
    "order": ("xs", _ON_LIST, "[]", "put i0 (order xs0)", "list int", "rising v"),
    "without": (
        *("i xs", _ON_LIST, "[]", "if i == i0 then without i xs0 else i0 :: without i xs0"),
        *("list int", "not (has i v)", "count v < count xs"),
    ),
    "each": ("k xs", _ON_LIST, "[]", "k i0 :: each k xs0", "list int", "count v == count xs"),
    "skip": ("i xs", _ON_LIST, "[]", "if i <= 0 then xs else skip (i - 1) xs0", "list int"),
    "down": ("i", _ON_COUNT, "[]", "i :: down (i - 1)", "list int", "count v == i", "above 1 v"),
    "twice": (
        "i",
        _ON_COUNT,
        "0",
        "2 + twice (i - 1)",
        "int",
        "v >= i",
        "v == 2 * i",
        "v % 2 == 0",
    ),
    "steps": ("i", _ON_COUNT, "0", "i + steps (i - 1)", "int", "v >= i", "v <= 2 * i"),
    "size": ("t", _ON_TREE, "0", "size t0.low + 1 + size t0.high", "int", "v >= 0"),
    "swap": (
        *("t", _ON_TREE, "t", "`Fork { low = swap t0.high; key = t0.key; high = swap t0.low }"),
        *("tree", "size v == size t"),
    ),
    "keys": (
        *("t", _ON_TREE, "[]", "join (keys t0.low) (t0.key :: keys t0.high)", "list int"),
        *("count v == size t", "rising v"),
    ),
}
_TYPES = {
    "tree": "let tree = mu tree. `Leaf of unit | `Fork of { low : tree; key : int; high : tree }",
    "same": (
        "let rec same xs xt = match xs with [] -> (match xt with [] -> true | _ -> false end) "
        "| i :: xs0 -> match xt with [] -> false | j :: xt0 -> i == j && same xs0 xt0 end end"
    ),
}
_LAWS = (
    "count (join xs xt) == count xs + count xt",
    "count (flip xs) == count xs",
    "count (put i xs) == count xs + 1",
    "count (without i xs) <= count xs",
    "count (skip i xs) <= count xs",
    "count (each k xs) == count xs",
    "count (keys t) == size t",
    "sum (join xs xt) == sum xt + sum xs",
    "sum (order xs) == sum xs",
    "sum (down i) == steps i",
    "has i (put i xs)",
    "has i (join xs xt) == (has i xs || has i xt)",
    "has i (flip xs) == has i xs",
    "not (has i (without i xs))",
    "not (rising xs) || rising (put i xs)",
    "not (above i xs) || above i (skip i2 xs)",
    "rising (order xs)",
    "twice i >= i",
    "twice (i + 1) >= twice i",
    "size (swap t) == size t",
    "join xs [] = xs",
    "join (join xs xt) xu = join xs (join xt xu)",
    "flip (flip xs) = xs",
    "flip (join xs xt) = join (flip xt) (flip xs)",
    "onto xs xt = join (flip xs) xt",
    "each k (join xs xt) = join (each k xs) (each k xt)",
    "each k xs = each k xs",
    "without i (put i xs) = without i xs",
    "keys (swap t) = flip (keys t)",
    "swap (swap t) = t",
)
_VARIABLE = re.compile(r"\b(?:i\d?|x[stu]|t|k)\b")


def generate_laws(random: Random) -> str:
    if random.random() < 0.25:
        return _FirstOrderMaker(random).program()
    text = _LawMaker(random).program()
    if random.random() < 0.5:
        sites = [site for site in mutations(text) if site[0].kind in ("operator", "constant")]
        mutant = random.choice(random.choice(sites)).apply(text)
        text = mutant if parses(mutant) else text
    return text


class _FirstOrderMaker(ProgramMaker):
    """Random functions over plain data."""

    def shape(self, scope: Scope, depth: int) -> Shape:
        shape = self.random.choice((INT, INT, INT, BOOL))
        if depth > 0 and self.chance(50):
            makers = (self._list, self._list, self._record, self._variant, self._tree)
            shape = self.random.choice(makers)(scope, depth - 1)
        return self.refined(shape, scope) if self.chance(40) else shape


class _LawMaker:
    def __init__(self, random: Random) -> None:
        self.random = random

    def program(self) -> str:
        """A later law may be given an earlier one as a lemma, whether or not that holds."""
        first = self.random.choice(_LAWS)
        related = [law for law in _LAWS if set(_called(law)) & set(_called(first))]
        laws = [first, *self.random.choices(related, k=self.random.choice((0, 0, 1, 2)))]
        statements = [self._claim(f"law{index}", law) for index, law in enumerate(laws)]
        definitions = {name: self._definition(name) for name in _FUNCTIONS}
        return with_definitions(_TYPES | definitions, statements)

    def _definition(self, name: str) -> str:
        parameters, recursion, base, step, result, *contracts = _FUNCTIONS[name]
        if self.random.random() < 0.15:
            step = self._quirk(recursion, base, step)
        body = recursion.format(base, step)
        if self.random.random() < 0.65:
            return f"let rec {name} {parameters} = {body}"
        if contracts and self.random.random() < 0.6:
            result = f"{{ v : {result} | {self.random.choice(contracts)} }}"
        return f"let rec {name} {self._signature(parameters.split())} : {result} = {body}"

    def _quirk(self, recursion: str, base: str, step: str) -> str:
        """Makes a function partial, impure or wrong, for one value of what it walks over."""
        subject = {_ON_LIST: "i0", _ON_TREE: "t0.key", _ON_COUNT: "i"}[recursion]
        rare = f"{subject} == {self.random.choice((1, 2, 3))}"
        return self.random.choice(
            (
                f"if {rare} then {base} else {step}",
                f"if {rare} && input > 0 then {base} else {step}",
                f"if {rare} then () else {step}",
                f"let _ = assert (not ({rare})) in {step}",
                f"let _ = assume (not ({rare})) in {step}",
                f"let _ = 6 / ({subject} - 2) in {step}",
                f"if {rare} then let rec spin j = 1 + spin j in spin 0 else {step}",
            )
        )

    def _signature(self, variables: list[str]) -> str:
        written = []
        for name in variables:
            sort = _SORTS[name[0]]
            if self.random.random() < (0.3 if name == "k" else 0.08):
                sort = {
                    "i": f"int | {name} >= 0",
                    "x": f"list {{ v : int | v {self.random.choice(('>= 0', '<> 2'))} }}",
                    "k": "int -> int",
                }.get(name[0], sort)
            written.append(f"(dep {name} : {sort})")
        return " ".join(written)

    def _claim(self, name: str, law: str) -> str:
        if " = " in law and "swap t) = t" not in law and self.random.random() < 0.5:
            law = "same ({}) ({})".format(*law.split(" = "))
        if self.random.random() < 0.25:
            variable = self.random.choice(_VARIABLE.findall(law))
            law = re.sub(
                rf"\b{variable}\b", self._term(variable), law, count=self.random.randrange(2)
            )
        variables = sorted(set(_VARIABLE.findall(law)))
        head = f"{name} {self._signature(variables)}"
        forms = [
            f"let {head} : {{ ok : bool | ok }} = {law}",
            f"let {head} : {{ ok : bool | ok }} = {law}",
            f"let {head} : unit = assert ({law})",
            f"let {head} : {{ u : unit | {law} }} = ()",
        ]
        if "xs" in variables:
            # The user's own induction, which is no proof if it does not end.
            smaller = self.random.choice(("xs0", "xs0", "xs"))
            call = " ".join([name, *variables]).replace(" xs", f" {smaller}")
            steps = _ON_LIST.format("()", call)
            forms.append(f"let rec {head} : {{ u : unit | {law} }} = {steps}")
        return self.random.choice(forms)

    def _term(self, variable: str) -> str:
        return self.random.choice(
            {
                "i": ("(count xs)", f"({variable} + 1)", f"(twice {variable})"),
                "x": (f"(flip {variable})", f"(i :: {variable})", "(down i)", "(keys t)"),
                "t": ("(swap t)",),
                "k": ("twice", "(fun j -> j + 1)", "(fun j -> input)"),
            }[variable[0]]
        )


def _called(law: str) -> list[str]:
    return [word for word in re.findall(r"\w+", law) if word in _FUNCTIONS]
