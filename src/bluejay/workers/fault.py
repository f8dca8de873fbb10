"""An unexpected exception, said in one line."""

from __future__ import annotations

import os
import sys


def is_lack_of_memory(error: BaseException) -> bool:
    # CPython 3.11 sets no exception when it cannot allocate the frame of a call.
    no_frame = isinstance(error, SystemError) and "without exception set" in str(error)
    return no_frame or isinstance(error, MemoryError)


def describe_fault(error: BaseException) -> str:
    """Under `python -X dev` the traceback is printed too."""
    if is_lack_of_memory(error):
        return "out of memory"
    import traceback

    from bluejay.smt.errors import SolverMissing

    if isinstance(error, SolverMissing):
        return " ".join(str(error).split())
    if sys.flags.dev_mode:
        traceback.print_exception(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    what = " ".join(traceback.format_exception_only(error)[0].split())
    return f"internal error: {what} ({os.path.basename(frame.filename)}:{frame.lineno})"
