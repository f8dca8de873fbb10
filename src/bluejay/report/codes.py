"""Every diagnostic code, with the sentence that introduces it where no example is at hand."""

from __future__ import annotations

from types import MappingProxyType

DESCRIPTIONS = MappingProxyType(
    {
        "wrong-type": "A value does not have its declared type.",
        "wrong-argument": "An argument breaks the declared type of the function that it goes to.",
        "assertion": "An assertion fails, or ERROR is reached.",
        "wrong-operand": "An operand or a condition is of the wrong kind.",
        "not-a-function": "A value that is not a function is called.",
        "division-by-zero": "The right operand of a division or a remainder is zero.",
        "missing-field": "A record or a module lacks the field that is read.",
        "no-match": "No pattern matches the value.",
        "opaque-match": "A value of an abstract type is matched on.",
        "unbound-name": "A name that is not in scope is reached.",
        "not-a-type": "A value that is not a type is used as one.",
        "nondeterminism": "Code that must be deterministic draws a value.",
        "vacuous": "A declaration is proved only because no run gets far enough to fail.",
        "blocked": "A declaration would fail, but comes after a statement that may never end.",
        "never-checked": "No run reaches an annotation, so it was never checked.",
        "unreached-unbound": "A name that is not in scope sits in code that no run reaches.",
        "syntax": "The text is not a program.",
        "encoding": "The bytes of the file are not text.",
        "limit": "The program is past one of the stated limits.",
        "unreadable": "The file cannot be read.",
        "discarded": "The run was discarded by a false assumption.",
        "no-input": "The program asks for more input than it was given.",
        "unsupported": "The program needs something that a plain run cannot do.",
    }
)
