"""A script that says what one checkout makes of some programs. It takes the `src` folder.

It reads a JSON list of texts, and writes a list with the tree and the run of each.
"""

import json
import signal
import sys
from itertools import cycle
from pathlib import Path

_LONGEST_RUN = 0.05
"""Seconds of CPU time. These programs end at once or never."""


class _Endless(BaseException):
    pass


def _stop(*_: object) -> None:
    raise _Endless


def _plain(value: object) -> object:
    from bluejay.syntax.tree import Node

    if isinstance(value, Node):
        parts = {name: _plain(getattr(value, name)) for name in ("span", *value.__slots__)}
        return {"node": type(value).__name__, **parts}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return repr(value)


def _observation(text: str) -> dict[str, object]:
    import bluejay
    from bluejay.syntax.decode import decode
    from bluejay.syntax.parser import parse
    from bluejay.syntax.source import InvalidSource

    try:
        tree = _plain(parse(decode(text)))
    except InvalidSource:
        tree = None
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, _LONGEST_RUN)
        result = bluejay.run(text, inputs=cycle((1, 0, -2)))
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    except _Endless:
        return {"tree": tree, "run": ["endless"]}
    return {"tree": tree, "run": [result.status, result.value]}


def main(source: Path) -> None:
    sys.path.insert(0, str(source))
    import bluejay

    if not Path(bluejay.__file__).is_relative_to(source):
        sys.exit(f"there is no package `bluejay` in {source}")
    # This loads the evaluator, so that no import is cut short as endless.
    bluejay.run("let f (x : list int) : { p : int } = { p = 1 } let y = f [1 / 0]")
    signal.signal(signal.SIGVTALRM, _stop)
    json.dump([_observation(text) for text in json.load(sys.stdin)], sys.stdout)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
