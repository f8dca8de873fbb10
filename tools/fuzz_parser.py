"""Fuzzes the decoder, the parser and the printer, with atheris (`pip install atheris`).

    python tools/fuzz_parser.py SCRATCH_FOLDER examples -max_total_time=600 -timeout=10

Inputs that reach new code are saved in the first folder. Any other folders hold seeds.
"""

from __future__ import annotations

import sys

import atheris

with atheris.instrument_imports(include=["bluejay"]):
    # The parser imports these when it first needs them, which would be too late to instrument.
    import bluejay.syntax.characters
    import bluejay.syntax.slips  # noqa: F401
    from bluejay.syntax.decode import decode
    from bluejay.syntax.parser import parse
    from bluejay.syntax.printer import print_program
    from bluejay.syntax.source import InvalidSource


def exercise(data: bytes) -> None:
    """Any bytes are refused with a place in the text, or parse to a tree that prints stably."""
    source = decode(data)
    try:
        program = parse(source)
    except InvalidSource as error:
        assert 0 <= error.span[0] <= error.span[1] <= len(source.text)
        assert error.message.isprintable()
        return
    printed = print_program(program)
    assert print_program(parse(decode(printed), program.dialect)) == printed


if __name__ == "__main__":
    atheris.Setup(sys.argv, exercise)
    atheris.Fuzz()
