"""The closing lines of a text report: how much was refuted, proved and left open."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from bluejay.report.style import GREEN, RED, YELLOW, Style
from bluejay.results import Declaration, FileResult

_COLOURS = {"invalid": RED, "refuted": RED, "proved": GREEN, "inconclusive": YELLOW}
_LONGEST_REASON_IN_LINE = 50
_MOST_NAMES = 8


def render_summary(result: FileResult, style: Style) -> str:
    path = style.printable(result.path)
    if not result.declarations:
        state = style.paint("invalid", RED) if result.verdict == "invalid" else "nothing to check"
        return f"{path}: {state}\n"
    notes = {"proved": _proofs(result.declarations)}
    reasons = _reasons(result.declarations)
    if len(reasons) == 1 and len(reasons[0]) <= _LONGEST_REASON_IN_LINE:
        notes["inconclusive"] = reasons.pop()
    counts = _counts([declaration.verdict for declaration in result.declarations], notes, style)
    return f"{path}: {counts}\n" + "".join(f"  {style.printable(line)}\n" for line in reasons)


def render_total(results: Sequence[FileResult], style: Style) -> str:
    return f"\n{len(results):,} files: {_counts([r.verdict for r in results], {}, style)}\n"


def _counts(verdicts: list[str], notes: dict[str, str], style: Style) -> str:
    counts = Counter(verdicts)
    return ", ".join(
        style.paint(f"{counts[verdict]:,} {verdict}", colour)
        + (f" ({style.printable(notes[verdict])})" if notes.get(verdict) else "")
        for verdict, colour in _COLOURS.items()
        if counts[verdict]
    )


def _proofs(declarations: Sequence[Declaration]) -> str:
    counts = Counter(declaration.proof for declaration in declarations if declaration.proof)
    if len(counts) == 1:
        return next(iter(counts))
    return ", ".join(f"{count:,} {proof}" for proof, count in sorted(counts.items()))


def _reasons(declarations: Sequence[Declaration]) -> list[str]:
    names: dict[str | None, list[str]] = {}
    for declaration in declarations:
        if declaration.verdict == "inconclusive":
            names.setdefault(declaration.reason, []).append(f"`{declaration.name}`")
    return [f"{_some_of(sharing)}: {reason}" for reason, sharing in names.items()]


def _some_of(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more
