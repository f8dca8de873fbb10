"""A counterexample over abstract types, made into one that can be pasted.

No program can write `<a>` or its member `<a #1>`. Most such errors also happen at some real type,
but not all: `x + 1` is an error at `<a>` and none at `int`. So each attempt is run to see.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from string import ascii_uppercase
from typing import TYPE_CHECKING

from bluejay.analysis.outline import Outline
from bluejay.runtime.hooks import Contracts
from bluejay.runtime.machine import Machine
from bluejay.runtime.oracle import Oracle
from bluejay.runtime.signals import Abandoned, Discarded, Failure, OutOfFuel, OutOfTime, Undecided
from bluejay.runtime.sites import Site
from bluejay.runtime.toplevel import TopLevel
from bluejay.syntax import tree
from bluejay.syntax.parser import parse
from bluejay.syntax.source import InvalidSource, Source

if TYPE_CHECKING:
    from collections.abc import Callable

    from bluejay.checker.explain.witness import Witness

_FUEL = 20_000
_STOPS = (Abandoned, Discarded, InvalidSource, OutOfFuel, OutOfTime, Undecided)


def example(
    call: str, failure: Failure, witness: Witness, outline: Outline, root: tree.Binding
) -> str | None:
    """`call` at real types, if it then fails in the same way after the declaration `root`."""
    index = next(each.statement for each in outline.declarations if each.binding is root)
    names = list(witness.abstract.values())
    for attempt in (each for real in _subtypes(call, witness) for each in _attempts(real, names)):
        again = attempt != call and _failure_of(attempt, outline.code_of_run(index), witness)
        if again and _is_alike(again, failure):
            return attempt
    return None


def _subtypes(call: str, witness: Witness) -> Iterator[str]:
    """First with a real field for the hidden one. Then with just the members that were made."""
    subtypes = witness.subtypes()
    if not subtypes:
        yield call
        return
    widened, narrowed = call.replace(" ... }", " extra = 0 }"), call.replace("; ... }", " }")
    for name, (bound, members) in subtypes.items():
        widened = widened.replace(f"<{name}>", f"({bound} & {{ extra : int }})")
        is_member = " || ".join(f"v = {each.replace('; ... }', ' }')}" for each in members)
        narrowed = narrowed.replace(f"<{name}>", f"{{ v : {bound} | {is_member or 'false'} }}")
    if " ... }" in call:
        yield widened
    yield narrowed


def _attempts(call: str, names: list[str]) -> Iterator[str]:
    """First with `int` for every type. Then with a variant for each, on which little works."""
    call = call.replace("<any value>", "()")
    yield _substituted(call, dict.fromkeys(names, ("int", r"\1")))
    tags = zip(names, ascii_uppercase, strict=False)
    yield _substituted(call, {name: (f"(`{tag} of int)", rf"(`{tag} \1)") for name, tag in tags})


def _substituted(call: str, types: dict[str, tuple[str, str]]) -> str:
    for name, (written, member) in types.items():
        call = re.sub(rf"<{re.escape(name)} #(\d+)>", member, call).replace(f"<{name}>", written)
    return call


class _Checking(Oracle):
    """Runs every check, as `bluejay run` does, and has no answer to anything else."""

    def side_check(self, machine: Machine, site: Site, check: Callable[[], object]) -> None:
        machine.enter(site, check)


def _failure_of(call: str, needed: list[tree.Let], witness: Witness) -> Failure | None:
    machine = Machine(witness.machine.clock, Contracts(), wraps=True)
    machine.begin(_Checking(), Site(), _FUEL)
    machine.contracts, machine.generates = True, False
    with suppress(*_STOPS):
        pasted = parse(Source(f"let _ = {call}"), "current")
        pasted.statements[:0] = needed
        try:
            TopLevel(Outline(pasted), machine).run_all()
        except Failure as failure:
            return failure.with_traceback(None)
    return None


def _is_alike(again: Failure, failure: Failure) -> bool:
    if again.code != failure.code:
        return False
    if failure.code != "mismatch":
        return again.where is failure.where
    # A check and a wrapper name different parts of a type, so only whose promise broke is compared.
    one, other = again.claims[0], failure.claims[0]
    is_same_party = (one.kind == "argument") == (other.kind == "argument")
    # What stands in for a subtype is a refinement, which the first failure could not name.
    return one.owner is other.owner and is_same_party and failure.where in (None, again.where)
