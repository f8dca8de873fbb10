"""`python -m bluejay` is the `bluejay` command."""

import sys

from bluejay.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
