"""What a check returns: the one record that the terminal, the editor and CI all render."""

from __future__ import annotations

from typing import Any, Literal, Self

Verdict = Literal["refuted", "proved", "inconclusive"]
FileVerdict = Literal["refuted", "proved", "inconclusive", "invalid"]


class _Result:
    """Compares and prints by its attributes, as a dataclass would at a higher import cost."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({fields})"

    def _replace(self, **changes: Any) -> Self:
        """A copy with some attributes changed, as a named tuple gives."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), **changes)
        return copy


class Call(_Result):
    """A call that a failing run made, or a condition that it found false, and its place."""

    def __init__(self, *, text: str, line: int, column: int, path: str | None = None) -> None:
        self.text = text
        self.line = line
        self.column = column
        self.path = path
        """As `Diagnostic.path`."""


class Diagnostic(_Result):
    """An error or a warning. Lines and columns start at 1; `end_column` is exclusive."""

    def __init__(
        self,
        *,
        severity: Literal["error", "warning"],
        code: str,
        message: str,
        line: int,
        column: int,
        end_line: int,
        end_column: int,
        declaration: str | None = None,
        label: str | None = None,
        call: str | None = None,
        expected: str | None = None,
        expected_line: int | None = None,
        expected_column: int | None = None,
        actual: str | None = None,
        events: tuple[str, ...] = (),
        chain: tuple[Call, ...] = (),
        hint: str | None = None,
        path: str | None = None,
        expected_path: str | None = None,
        because: tuple[Call, ...] = (),
        calls: tuple[Call, ...] = (),
        example: str | None = None,
    ) -> None:
        self.severity = severity
        self.code = code
        self.message = message
        self.line = line
        self.column = column
        self.end_line = end_line
        self.end_column = end_column
        self.declaration = declaration
        self.label = label
        """A few words on the marked expression, such as `this is -15`."""
        self.call = call
        """The counterexample, as Bluejay."""
        self.expected = expected
        self.expected_line = expected_line
        self.expected_column = expected_column
        self.actual = actual
        self.events = events
        """What `call` cannot say, in the order that it happened."""
        self.chain = chain
        """The calls from the declaration down to the fault, outermost first."""
        self.hint = hint
        self.path = path
        """The file that it lies in. Only in a `RunResult` can it be `None`, for the main file."""
        self.expected_path = expected_path
        self.because = because
        """The conditions that were false, each a part of the one before, with their values."""
        self.calls = calls
        """Calls of the program's functions, with their results; the most unusual first."""
        self.example = example
        """`call` with real types in place of abstract ones, where it then fails alike."""


class Declaration(_Result):
    """The verdict on one top-level name, or on a member `M.f` of a top-level module."""

    def __init__(
        self,
        *,
        name: str,
        line: int,
        column: int,
        verdict: Verdict,
        reason: str | None = None,
        proof: str | None = None,
        annotated: bool = False,
        assumes: tuple[str, ...] = (),
        member_of: str | None = None,
        causes: tuple[str, ...] = (),
        path: str | None = None,
    ) -> None:
        self.name = name
        self.line = line
        self.column = column
        self.verdict = verdict
        self.reason = reason
        """Why it is inconclusive."""
        self.proof = proof
        """How it was proved: `all paths` or `by induction`."""
        self.annotated = annotated
        """Whether it has a declared type, and so makes a claim."""
        self.assumes = assumes
        """The unproved declarations whose types, if they hold, complete its proof."""
        self.member_of = member_of
        self.causes = causes
        """The separate parts of `reason`, without what is peculiar to it, such as a run count."""
        self.path = path
        """The imported file that it lies in, or `None` for the file that was checked."""


class FileResult(_Result):
    """Everything that was found out about one program."""

    def __init__(
        self,
        *,
        path: str,
        verdict: FileVerdict,
        seconds: float,
        declarations: tuple[Declaration, ...],
        diagnostics: tuple[Diagnostic, ...],
    ) -> None:
        self.path = path
        self.verdict = verdict
        self.seconds = seconds
        self.declarations = declarations
        self.diagnostics = diagnostics


class RunResult(_Result):
    """How an evaluation ended."""

    def __init__(
        self,
        *,
        status: Literal["finished", "failed", "discarded", "stopped", "invalid"],
        value: str | None = None,
        diagnostic: Diagnostic | None = None,
    ) -> None:
        self.status = status
        """`discarded` is a false `assume`. `stopped` is a limit, or no `input` left to read."""
        self.value = value
        """The program's last value, as Bluejay, if it finished with one."""
        self.diagnostic = diagnostic
        """Why it did not finish."""
