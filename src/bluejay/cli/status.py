"""The exit statuses, which are promised for ever."""

OK = 0
REFUTED = 1
BAD_INPUT = 2
UNPROVED = 3
FAULT = 70
INTERRUPTED = 130


class UsageError(Exception):
    """The command cannot be carried out as given. It ends with `BAD_INPUT`."""
