"""A traced run that remembers what each expression gave, for a report to draw on."""

from __future__ import annotations

from collections import deque
from functools import cached_property
from typing import TYPE_CHECKING

from bluejay.runtime.compile.codegen import FunctionWriter
from bluejay.runtime.compile.compiler import Compiler
from bluejay.runtime.machine import Machine
from bluejay.runtime.toplevel import TopLevel
from bluejay.runtime.tracing import Tracing
from bluejay.syntax import tree

if TYPE_CHECKING:
    from collections.abc import Callable

    from bluejay.analysis.outline import Outline
    from bluejay.runtime.compile.templates import Fusion, Template
    from bluejay.runtime.values import Arguments, Closure, Value
    from bluejay.syntax.tree import Binding, Expr, Node

_MOST_FRAMES = 5000
"""Only the latest calls are kept. More would show earlier ones of a long run, and cost memory."""


class Frame:
    """One call. A traced run makes no tail calls, so an expression has one value in a frame."""

    def __init__(
        self, template: Template, where: Node, arguments: Arguments, caller: Frame | None
    ) -> None:
        self.template = template
        self.where = where
        """The last argument of the call, or the part of a type that made it."""
        self.arguments = arguments
        self.caller = caller
        self.depth: int = caller.depth + 1 if caller else 0
        self.is_aside = False
        """Whether it runs for the sake of a type, or of an earlier declaration."""
        self.values: dict[Node, Value] = {}
        self.arms: set[Node] = set()
        """The arms that were taken."""
        self.callees: dict[Node, Frame] = {}
        """For each call that gave a boolean, the frame that gave it."""
        self.result: Value = None
        self.origin: Expr | None = None
        """The expression that gave `result`, once there is one."""


class Recorder(Tracing):
    def __init__(self, outline: Outline) -> None:
        super().__init__()
        self.outline = outline
        self.frames: deque[Frame] = deque(maxlen=_MOST_FRAMES)
        """In the order in which they began."""
        self.definitions: dict[Node, Expr] = {}
        """For a use of a name that a `let` in the same function binds, what it is bound to."""
        self.delayed_types: set[Node] = set()
        """Parts of types that are compiled as functions, to be evaluated when they are needed."""
        self.current: Frame | None = None
        self._returned: dict[Node, Frame] = {}
        """The latest frame to give a boolean, by its `where`."""

    @cached_property
    def functions(self) -> dict[Node, tuple[str, Binding]]:
        """The functions at the top level or in modules, with their names, by their bodies."""
        functions: dict[Node, tuple[str, Binding]] = {}
        waiting = [("", statement) for statement in self.outline.statements]
        while waiting:
            prefix, statement = waiting.pop()
            for binding in statement.bindings:
                name, body = prefix + binding.name, binding.value
                while isinstance(body, tree.Lambda):
                    body = body.body
                if body is not binding.value:
                    functions[body] = name, binding
                if isinstance(body, tree.Struct):
                    inner = f"{name}." if body is binding.value else ""
                    waiting += [(inner, each) for each in body.statements]
        return functions

    def begin(self, on_trial: Binding) -> None:
        super().begin(on_trial)
        self.frames.clear()
        self._returned.clear()

    def enter(self, closure: Closure, where: Node, arguments: Arguments) -> Frame:
        machine, caller = closure.template.compiler.machine, self.current
        frame = self.current = Frame(closure.template, where, arguments, caller)
        frame.is_aside = (
            machine.skipping
            or not machine.contracts  # They are off only in predicates and recursive types.
            or closure.template.body in self.delayed_types
            or (caller is not None and caller.is_aside)
        )
        self.frames.append(frame)
        return frame

    def leave(self, frame: Frame, origin: Expr) -> None:
        result = frame.result = frame.values[origin]
        frame.origin = origin
        if type(result) is bool:
            self._returned[frame.where] = frame

    def link(self, frame: Frame, call: tree.Apply) -> None:
        callee = self._returned.pop(call.arguments[-1], None)
        if callee is not None and callee.result is frame.values[call]:
            frame.callees[call] = callee


def recording(outline: Outline, clock: Callable[[], None], wraps: bool) -> TopLevel:
    """The program on a machine whose hooks are a `Recorder`."""
    machine = Machine(clock, Recorder(outline), wraps)
    return TopLevel(outline, machine, _RecordingCompiler(machine, outline.scopes))


class _RecordingCompiler(Compiler):
    def writer(self, template: Template, fusion: Fusion | None) -> FunctionWriter:
        return _RecordingWriter(self, template, fusion)


class _RecordingWriter(FunctionWriter):
    def __init__(self, compiler: Compiler, template: Template, fusion: Fusion | None) -> None:
        super().__init__(compiler, template, fusion)
        assert isinstance(compiler.machine.hooks, Recorder)
        self._recorder = compiler.machine.hooks
        self._computed: dict[str, Expr] = {}
        """The expression whose value each atom holds."""

    def body(self) -> None:
        self.emit("frame = m.hooks.enter(self, where, arguments)")
        with self.block("try:"):
            super().body()
        self.emit("finally: m.hooks.current = frame.caller")

    def value(self, node: Expr) -> str:
        if isinstance(node, tree.Arrow):
            self._recorder.delayed_types.add(node.codomain)
        elif isinstance(node, tree.Labelled) and node.kind == "sig":
            self._recorder.delayed_types.update(part for _, part in node.parts)
        atom = super().value(node)
        if isinstance(node, tree.Name):
            if atom in self._computed:
                self._recorder.definitions[node] = self._computed[atom]
        elif not isinstance(node, tree.Literal | tree.Block):
            self._computed[atom] = node
        if not isinstance(node, tree.Literal | tree.Lambda | tree.Keyword):
            self.emit(f"frame.values[{self.constant(node)}] = {atom}")
        return atom

    def enter_arm(self, arm: Expr) -> None:
        self.emit(f"frame.arms.add({self.constant(arm)})")

    def give(self, atom: str, node: Expr, target: str | None) -> None:
        self.emit(f"frame.values[{self.constant(node)}] = {atom}")
        if isinstance(node, tree.Apply):
            self.emit(f"m.hooks.link(frame, {self.constant(node)})")
        if target is None:
            self.emit(f"m.hooks.leave(frame, {self.constant(node)})")
        super().give(atom, node, target)
