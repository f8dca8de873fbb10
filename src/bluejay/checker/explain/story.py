"""The call that a check made, as Bluejay to paste; and what cannot be pasted, as events."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.analysis.outline import RESULT
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.checker.explain.witness import Witness
    from bluejay.runtime.signals import Claim, Failure
    from bluejay.syntax.tree import Binding

_LONGEST_CALL = 20_000


class Story:
    def __init__(self, failure: Failure, witness: Witness, root: Binding) -> None:
        self.call: str | None = None
        """The outermost check's call, if code after the declaration `root` could make it."""
        self.events: list[str] = []
        self._witness = witness
        self._root = root
        witness.is_pasted = True
        for claim in reversed(failure.claims):
            if any(step.kind == "call" for step in claim.steps):
                self._tell(claim, is_outermost=claim is failure.claims[-1])
        witness.is_pasted = False

    def _tell(self, claim: Claim, is_outermost: bool) -> None:
        owner = claim.owner
        if claim.kind == "argument" or owner is None:
            given = self._calls_made("", claim).strip()
            self.events.append(f"the function that is passed is called on {given}")
        elif is_outermost and (name := _name_from_outside(owner, self._root)):
            self.call = self._calls_made(name, claim)
        elif owner is self._root:
            call = self._calls_made("it", claim)
            self.events.append(f"the value that is being declared is checked with {call}")
        else:
            call = self._calls_made(owner.name, claim)
            self.events.append(f"{call} is called, to check the inner `{owner.name}`")

    def _calls_made(self, text: str, claim: Claim) -> str:
        steps, witness = claim.steps, self._witness
        is_literal = claim.kind == "annotation" and isinstance(claim.where, tree.Lambda)
        parameters = iter(getattr(claim.where, "parameters", ()) if is_literal else ())
        last = max(index for index, step in enumerate(steps) if step.kind == "call")
        is_atom = True
        for step in steps[: last + 1]:
            if step.kind == "call":
                witness.parameter = next(parameters, "function").strip("_") or "function"
                text += " " + witness.show(step.detail, _LONGEST_CALL, atomic=True)
            elif step.kind in ("field", "member"):
                text = f"{text if is_atom else f'({text})'}.{step.detail}"
            elif step.kind == "item":
                for _ in range(step.detail):
                    text = f"(match {text} with _ :: rest -> rest end)"
                text = f"(match {text} with first :: _ -> first end)"
            elif step.kind == "payload":
                text = f"(match {text} with `{step.detail} payload -> payload end)"
            elif step.kind == "component":
                index, width = step.detail
                pattern = ", ".join("part" if each == index else "_" for each in range(width))
                text = f"(match {text} with ({pattern}) -> part end)"
            else:
                self.events.append(f"<member> is a member of the type {text}")
                text = "<member>"
            is_atom = step.kind != "call"
        return text


def _name_from_outside(wanted: Binding, outer: Binding) -> str | None:
    """Such as `M.N.f`. None if it is local, shadowed, or may be hidden by a module's type."""
    path = [outer.name]
    while outer is not wanted:
        module = outer.value
        while isinstance(module, tree.Block):
            module = module.body
        if not isinstance(module, tree.Struct) or outer.annotation is not None:
            return None
        members = {each.name: each for let in module.statements for each in let.bindings}
        holding = [each for each in members.values() if each.span[0] <= wanted.span[0]]
        inner = max(holding, key=lambda each: each.span[0], default=None)
        if inner is None:
            return None
        outer = inner
        path.append(outer.name)
    is_nameable = not any(name in ("_", RESULT) or tree.is_hidden(name) for name in path)
    return ".".join(path) if is_nameable else None
