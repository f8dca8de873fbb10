"""Holds the parser and the evaluator to an older checkout, with the new words used as names."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from random import Random
from typing import Any

import bluejay
from bluejay.syntax import tree
from bluejay.syntax.decode import decode
from bluejay.syntax.parser import parse
from tools.crosscheck.corpus import Sample
from tools.crosscheck.generators.programs import generate_runnable
from tools.crosscheck.reference.code import free_names

_NEW_WORDS = (
    *("when", "as", "import", "string", "char", "subtype", "a'", "b'c'", "None", "Some"),
    *("List", "String", "Option", "Result", "Int", "Map", "Set"),
)
_COMMENTS = ('(* an odd " *)', "(* it's '\"' *)", r'(* "\q *) (* " *)')
_RENAMEABLE = re.compile(r"\b(?:[a-z]\d+|[pqrvwABC]|length|total|depth|item|next|Tip|Node)\b")
_OBSERVER = Path(__file__).with_name("observer.py")


def renamed_programs(seed: int) -> Iterator[Sample]:
    for number in count(seed):
        random = Random(number)
        text = generate_runnable(random)
        # A name that is not bound may now be a predefined one, which is allowed to differ.
        if not free_names(tree.Struct((0, 0), parse(decode(text)).statements)):
            yield Sample(f"renamed {number}", _renamed(text, random))


def _renamed(text: str, random: Random) -> str:
    names = sorted(set(_RENAMEABLE.findall(text)))
    random.shuffle(names)
    renaming = dict(zip(names, random.sample(_NEW_WORDS, len(_NEW_WORDS)), strict=False))
    text = _RENAMEABLE.sub(lambda found: renaming.get(found[0], found[0]), text)
    return text.replace(" = ", f" {random.choice(_COMMENTS)} = ", random.randrange(3))


def differences(samples: Sequence[Sample], checkout: Path) -> Iterator[tuple[Sample, str, str]]:
    """Each program with how its run ended, and with what has changed, if anything."""
    olds = _observe(samples, checkout / "src")
    news = _observe(samples, Path(bluejay.__file__).parents[1])
    for sample, old, new in zip(samples, olds, news, strict=True):
        change = ""
        if old["tree"] is not None and not _extends(new["tree"], old["tree"]):
            change = "it parses to another tree"
        elif "endless" not in (old["run"][0], new["run"][0]) and old["run"] != new["run"]:
            change = f"its run gave {old['run']}, and now gives {new['run']}"
        yield sample, old["run"][0], change


def _observe(samples: Sequence[Sample], source: Path) -> list[dict[str, Any]]:
    ended = subprocess.run(
        [sys.executable, _OBSERVER, source],
        input=json.dumps([sample.text for sample in samples]),
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return json.loads(ended.stdout)


def _extends(new: Any, old: Any) -> bool:
    """Whether two trees are the same, but for attributes that the old nodes did not have."""
    if type(new) is not type(old):
        return False
    if isinstance(old, dict):
        return all(name in new and _extends(new[name], part) for name, part in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(_extends, new, old))
    return new == old
