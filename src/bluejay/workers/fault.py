"""An unexpected exception, said in one line."""

from __future__ import annotations

import os
import sys


def describe_fault(error: BaseException) -> str:
    """Under `python -X dev` the traceback is printed too."""
    import traceback

    from bluejay.smt.errors import SolverMissing

    if isinstance(error, SolverMissing):
        return " ".join(str(error).split())
    if sys.flags.dev_mode:
        traceback.print_exception(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    what = " ".join(traceback.format_exception_only(error)[0].split())
    return f"internal error: {what} ({os.path.basename(frame.filename)}:{frame.lineno})"
