"""The public functions. Each imports what it needs when called, so that start-up stays quick."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from bluejay.results import FileResult, RunResult

if TYPE_CHECKING:
    pass


def check(
    program: str | os.PathLike[str],
    *,
    timeout: float = 10.0,
    only: str | Iterable[str] = (),
    wrap: bool = True,
    engine: str = "auto",
    dialect: str | None = None,
    seed: int = 0,
) -> FileResult:
    """Gives each declaration a verdict. A `str` is source text, and a path object is a file.

    A program that cannot be read or parsed has the verdict `invalid`. A name in `only` that the
    program does not declare raises `ValueError`.
    """
    from bluejay.checker.options import DIALECTS, ENGINES, Options
    from bluejay.checker.outcome import invalid
    from bluejay.checker.session import check_source
    from bluejay.workers.reading import unreadable

    _require_type("timeout", timeout, int, float)
    if not 0 < timeout < float("inf"):
        raise ValueError(f"timeout must be a number of seconds above 0, not {timeout!r}")
    _require_type("only", only, Iterable)
    names = (only,) if isinstance(only, str) else tuple(only)
    for name in names:
        _require_type("each name in only", name, str)
    _require_type("wrap", wrap, bool)
    _require_choice("engine", engine, ENGINES)
    _require_choice("dialect", dialect, (*DIALECTS, None))
    _require_type("seed", seed, int)
    path = _path_of(program)
    try:
        data = _read(program)
    except OSError as error:
        return invalid(path, unreadable(path, error), 0.0)
    options = Options(
        timeout=timeout, only=names, wrap=wrap, engine=engine, dialect=dialect, seed=seed
    )
    result = check_source(data, path, options)
    missing = set(names) - {declaration.name for declaration in result.declarations}
    if missing and result.verdict != "invalid":
        raise ValueError(f"no declaration is named {' or '.join(map(repr, sorted(missing)))}")
    return result


def run(
    program: str | os.PathLike[str], *, inputs: Iterable[int] = (), wrap: bool = True
) -> RunResult:
    """Evaluates a program, with no time limit. Each `input` takes the next of `inputs`."""
    from bluejay.checker.execution import run_source
    from bluejay.workers.reading import unreadable

    _require_type("inputs", inputs, Iterable)
    _require_type("wrap", wrap, bool)
    path = _path_of(program)
    try:
        data = _read(program)
    except OSError as error:
        return RunResult(status="invalid", diagnostic=unreadable(path, error))
    return run_source(data, _integers(inputs), path=path, wrap=wrap)


def translate(program: str | os.PathLike[str], *, wrap: bool = True) -> str:
    """The program with its types compiled into untyped code.

    Raises `OSError` if it cannot be read, and `ValueError` if it cannot be parsed.
    """
    from bluejay.loader import load
    from bluejay.paper.translate import translate_program
    from bluejay.syntax.printer import print_program

    _require_type("wrap", wrap, bool)
    path = _path_of(program)
    loaded = load(_read(program), path)
    if loaded.errors:
        source, error = loaded.source, loaded.errors[0]
        line, column = source.position(error.span[0])
        place = f"{source.path_at(error.span[0]) or path}:{line}:{column}"
        raise ValueError(f"{place}: {error.message}")
    return print_program(translate_program(loaded.program, wrap))


def _path_of(program: str | os.PathLike[str]) -> str:
    _require_type("program", program, str, os.PathLike)
    return "<string>" if isinstance(program, str) else os.fsdecode(program)


def _read(program: str | os.PathLike[str]) -> bytes | str:
    from bluejay.workers.reading import read_file

    return program if isinstance(program, str) else read_file(os.fsdecode(program))


def _integers(inputs: Iterable[int]) -> Iterator[int]:
    for value in inputs:
        _require_type("each of inputs", value, int)
        yield value


def _require_type(what: str, value: object, *types: type) -> None:
    if not isinstance(value, types) or (isinstance(value, bool) and bool not in types):
        allowed = " or ".join(kind.__name__ for kind in types)
        raise TypeError(f"{what} must be {allowed}, not {type(value).__name__}")


def _require_choice(what: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{what} must be one of {', '.join(map(repr, choices))}, not {value!r}")
