"""The options that an editor may give when it starts the server."""

from __future__ import annotations

import math
from collections.abc import Callable

from bluejay.checker.options import Options


def read_options(given: object, warn: Callable[[str], None]) -> Options:
    """A bad setting is named and ignored, so that the editor still gets its checks."""
    options = Options()
    for name, value in given.items() if isinstance(given, dict) else ():
        if name == "timeout" and type(value) in (int, float) and 0 < value < math.inf:
            options = options._replace(timeout=value)
        elif name == "wrap" and isinstance(value, bool):
            options = options._replace(wrap=value)
        else:
            warn(
                f"ignoring the setting `{name}`; the settings are `timeout`, a positive number "
                "of seconds, and `wrap`, true or false"
            )
    return options
