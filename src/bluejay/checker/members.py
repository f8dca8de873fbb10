"""The members of a top-level module, which get verdicts of their own under names like `M.f`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bluejay.checker.outcome import Outcome, Reason, left_open
from bluejay.results import Declaration
from bluejay.syntax import tree

if TYPE_CHECKING:
    from bluejay.analysis.outline import Outline
    from bluejay.checker.case import Case
    from bluejay.results import Diagnostic


class Members:
    """Of the declaration at `position`. There are none unless its value is written `struct`."""

    def __init__(self, case: Case, position: int) -> None:
        self._case = case
        declaration = case.outline.declarations[position]
        self.module = module = declaration.binding
        statements = module.value.statements if isinstance(module.value, tree.Struct) else []
        written = [each for let in statements for each in let.bindings if each.name != "_"]
        self.bindings = {each.name: each for each in written if not tree.is_hidden(each.name)}
        self.signature = _signature(case.outline, declaration.statement, module.annotation)
        """The type of each member that the module's annotation lists, if its text shows them."""

    @property
    def is_whole(self) -> bool:
        """Whether the module itself is to be checked, and not just members that `only` names."""
        only = self._case.options.only
        return not only or self.module.name in only

    def selected(self) -> list[str]:
        only = self._case.options.only
        return [name for name in self.bindings if self.is_whole or self.full_name(name) in only]

    def full_name(self, name: str) -> str:
        return f"{self.module.name}.{name}"

    def others(self, name: str) -> frozenset[str | tree.Binding]:
        """The checks to mute so that only one member's are left.

        The signature's entry for a member cannot be checked without those that it mentions.
        """
        assert self.signature is not None
        needed = {name}
        for label in reversed(self.signature):
            if label in needed:
                needed.update(self._case.outline.scopes.free(self.signature[label]))
        bindings = [binding for other, binding in self.bindings.items() if other != name]
        return frozenset([*(self.signature.keys() - needed), *bindings])

    def holding(self, error: Diagnostic) -> str | None:
        """The member in whose text an error lies; or, if no check made a call, its run began."""
        place = error.chain[0] if error.chain and error.call is None else error
        position = self._case.source.position
        is_in_file = place.path == self._case.source.path_at(self.module.span[0])
        for name, binding in self.bindings.items() if is_in_file else ():
            if position(binding.span[0]) <= (place.line, place.column) < position(binding.span[1]):
                return name
        return None

    def entry(self, name: str, found: Declaration) -> Declaration:
        """A verdict that was reached under the module's name, as a member's."""
        binding = self.bindings[name]
        line, column = self._case.source.position(binding.name_span[0])
        is_listed = self.signature is None or name in self.signature
        return found._replace(
            name=self.full_name(name),
            line=line,
            column=column,
            annotated=binding.annotation is not None or is_listed,
            member_of=self.module.name,
        )

    def added_to(self, outcome: Outcome) -> Outcome:
        """With what the verdict on the whole module says of each member."""
        whole = outcome.declaration
        faulty = {self.holding(error) for error in errors_of(outcome)}
        entries = []
        for name in self.selected():
            is_told = whole.verdict != "refuted" or name in faulty
            entries.append(self.entry(name, whole if is_told else left_open(whole, self.cut_short)))
        return outcome._replace(members=tuple(entries), is_whole=self.is_whole)

    @property
    def cut_short(self) -> Reason:
        return Reason(f"the check of `{self.module.name}` ended at its error")


def errors_of(outcome: Outcome) -> list[Diagnostic]:
    return [found for found in outcome.diagnostics if found.severity == "error"]


def _signature(
    outline: Outline, statement: int, annotation: tree.Expr | None
) -> dict[str, tree.Expr] | None:
    """Follows top-level names to a `sig`, or to a function whose body is one."""
    if annotation is None:
        return {}
    node: tree.Expr = annotation
    arguments = 0
    while isinstance(node, tree.Apply | tree.Name):
        if isinstance(node, tree.Apply):
            arguments += len(node.arguments)
            node = node.function
        elif used := outline.uses[statement].get(node.name):
            node, statement = used.binding.value, used.statement
        else:
            return None
    while isinstance(node, tree.Lambda):
        arguments -= len(node.parameters)
        node = node.body
    if isinstance(node, tree.Labelled) and node.kind == "sig" and arguments == 0:
        return dict(node.parts)
    return None
