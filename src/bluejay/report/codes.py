"""Every diagnostic code, with the sentences that introduce it where no example is at hand."""

from __future__ import annotations

from types import MappingProxyType
from typing import NamedTuple


class Code(NamedTuple):
    summary: str
    remedy: str


CODES = MappingProxyType(
    {
        "wrong-type": Code(
            "A value does not have its declared type.",
            "Mend the code for the call shown, or narrow the types of the parameters.",
        ),
        "wrong-argument": Code(
            "An argument breaks the declared type of the function that it goes to.",
            "Test the value before the call, or widen the type of the parameter.",
        ),
        "assertion": Code(
            "An assertion fails, or ERROR is reached.",
            "Follow the call and the values shown to the condition that is false.",
        ),
        "wrong-operand": Code(
            "An operand or a condition is of the wrong kind.",
            "Look for a missing argument, or a boolean that is used as an integer.",
        ),
        "not-a-function": Code(
            "A value that is not a function is called.",
            "Look for a missing operator, or an argument too many.",
        ),
        "division-by-zero": Code(
            "The right operand of a division or a remainder is zero.",
            "Test the divisor first, or rule zero out in a type.",
        ),
        "missing-field": Code(
            "A record or a module lacks the field that is read.",
            "Check its spelling, and that every type on the value's way here lists it.",
        ),
        "no-match": Code(
            "No pattern matches the value.",
            "Add an arm for the value shown, or rule it out in a type.",
        ),
        "opaque-match": Code(
            "A value of an abstract type is matched on.",
            "Pass it on as it is, or give it a concrete type.",
        ),
        "unbound-name": Code(
            "A name that is not in scope is reached.",
            "Check its spelling. A parameter is in scope in later types only if it is marked dep.",
        ),
        "not-a-type": Code(
            "A value that is not a type is used as one.",
            "Look for a missing type argument, or a predicate that is not inside a refinement.",
        ),
        "nondeterminism": Code(
            "Code that must be deterministic draws a value.",
            "Draw the value outside the predicate, the recursive type or the --> function.",
        ),
        "vacuous": Code(
            "A declaration is proved only because no run gets far enough to fail.",
            "Look for a precondition or an assumption that nothing can meet.",
        ),
        "blocked": Code(
            "A declaration would fail, but comes after a statement that may never end.",
            "Mend the error, and see why the earlier statement does not end.",
        ),
        "never-checked": Code(
            "No run reaches an annotation, so it was never checked.",
            "Give the function around it a type, or remove the code if it is dead.",
        ),
        "unreached-unbound": Code(
            "A name that is not in scope sits in code that no run reaches.",
            "Check its spelling, or remove the code if it is dead.",
        ),
        "unreached-function": Code(
            "No claim reaches a function, so its body is never checked.",
            "Give it a type, or call it from a declaration that has one.",
        ),
        "forgotten-dep": Code(
            "A type names an outer value that is spelled like a parameter.",
            "Mark the parameter dep if it is meant, and otherwise rename it.",
        ),
        "syntax": Code("The text is not a program.", "Mend it at the place shown."),
        "encoding": Code("The bytes of the file are not text.", "Save the program as UTF-8."),
        "limit": Code(
            "The program is past one of the stated limits.",
            "Split the part that is too large or too deeply nested.",
        ),
        "import": Code(
            "An imported file cannot be read, or imports form a cycle.",
            "Write its path from the importing file's folder. Move shared code to a third file.",
        ),
        "unreadable": Code("The file cannot be read.", "Check its path and its permissions."),
        "discarded": Code(
            "The run was discarded by a false assumption.", "Give inputs that meet the assumption."
        ),
        "no-input": Code(
            "The program asks for more input than it was given.",
            "Give more numbers with --input, or on standard input.",
        ),
        "unsupported": Code(
            "The program needs something that a plain run cannot do.",
            "Write the type that is marked in a simpler form.",
        ),
    }
)
