"""The closing lines of a text report: which claims were refuted, proved and left open."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from bluejay.checker.schedule.deadline import OUT_OF_TIME
from bluejay.report.style import GREEN, RED, YELLOW, Style
from bluejay.results import Declaration, FileResult

_COLOURS = {"invalid": RED, "refuted": RED, "proved": GREEN, "inconclusive": YELLOW}
_NO_CLAIM = "with no claim"
_MOST_NAMES = 8


def render_summary(result: FileResult, style: Style, *, is_whole: bool = True) -> str:
    """Claims are counted apart from plain definitions, which are checked only by being evaluated.

    `is_whole` is false if some of the file's declarations were left out.
    """
    path = style.printable(result.path)
    if not result.declarations:
        state = style.paint("invalid", RED) if result.verdict == "invalid" else "nothing to check"
        return f"{path}: {state}\n"
    counted = _counted(result.declarations)
    claims = [each for each in counted if each.annotated]
    plain = [each for each in counted if not each.annotated]
    if claims:
        parts = [_claims(claims, style), *([_plain(plain, style)] if plain else [])]
    else:
        parts = _unclaimed(plain, style, is_whole)
    reasons = "".join(f"  {style.printable(line)}\n" for line in _reasons(counted))
    return f"{path}: {'; '.join(parts)}\n{reasons}"


def render_total(results: Sequence[FileResult], style: Style) -> str:
    states = [
        _NO_CLAIM
        if result.verdict == "proved" and not any(each.annotated for each in result.declarations)
        else result.verdict
        for result in results
    ]
    return f"\n{len(results):,} files: {_counts(states, style)}\n"


def standing(declaration: Declaration) -> str:
    """A few words on one verdict."""
    if declaration.reason is not None:
        return f"{declaration.verdict}: {declaration.reason}"
    if declaration.verdict == "proved" and not declaration.annotated:
        return "no claim"
    return declaration.verdict + (f" ({declaration.proof})" if declaration.proof else "")


def _counted(declarations: Sequence[Declaration]) -> list[Declaration]:
    """A module stands aside for its members, unless none of them has its verdict."""
    explained = {(each.member_of, each.verdict) for each in declarations}
    return [each for each in declarations if (each.name, each.verdict) not in explained]


def _claims(claims: Sequence[Declaration], style: Style) -> str:
    proofs = Counter(each.proof for each in claims if each.proof)
    how = [f"{n:,} {proof}" if len(proofs) > 1 else proof for proof, n in sorted(proofs.items())]
    return _counts([each.verdict for each in claims], style, ", ".join(how))


def _plain(plain: Sequence[Declaration], style: Style) -> str:
    troubles = _troubles(plain, style)
    return f"{_number_of(plain)} ({troubles})" if troubles else _number_of(plain)


def _unclaimed(plain: Sequence[Declaration], style: Style, is_whole: bool) -> list[str]:
    """The worst news comes first."""
    no_claim = ["no claim is made, since no top-level name has a type"] if is_whole else []
    if troubles := _troubles(plain, style):
        return [troubles, *no_claim]
    return [*no_claim, f"{_number_of(plain)} evaluate{'s' * (len(plain) == 1)} without error"]


def _troubles(plain: Sequence[Declaration], style: Style) -> str:
    return _counts([each.verdict for each in plain if each.verdict != "proved"], style)


def _number_of(plain: Sequence[Declaration]) -> str:
    return f"{len(plain):,} plain definition{'s' * (len(plain) != 1)}"


def _counts(states: Sequence[str], style: Style, how_proved: str = "") -> str:
    counts = Counter(states)
    return ", ".join(
        style.paint(f"{counts[state]:,} {state}", _COLOURS.get(state, YELLOW))
        + (f" ({style.printable(how_proved)})" if state == "proved" and how_proved else "")
        for state in (*_COLOURS, _NO_CLAIM)
        if counts[state]
    )


def _reasons(declarations: Sequence[Declaration]) -> list[str]:
    """Each cause once. Causes that just the same declarations have share a line."""
    sharing: dict[str, list[str]] = {}
    for declaration in declarations:
        for cause in declaration.causes:
            sharing.setdefault(cause, []).append(f"`{declaration.name}`")
    lines: dict[tuple[str, ...], list[str]] = {}
    for cause, names in sharing.items():
        lines.setdefault(tuple(names), []).append(cause)
    told = [f"{_some_of(names)}: {'; '.join(causes)}" for names, causes in lines.items()]
    if len(sharing.get(OUT_OF_TIME, ())) > 1:
        told.append("these shared the time; to give one more, add `--only NAME --timeout SECONDS`")
    return told


def _some_of(names: Sequence[str]) -> str:
    if len(names) <= _MOST_NAMES + 1:
        return ", ".join(names)
    return f"{', '.join(names[:_MOST_NAMES])} and {len(names) - _MOST_NAMES:,} more"
