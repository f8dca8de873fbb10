"""What all the attempts on one file share."""

from __future__ import annotations

from dataclasses import dataclass, field

from bluejay.proof.verifier.logic.terms import Function, Term
from bluejay.proof.verifier.rewriting.enumeration import Enumeration
from bluejay.proof.verifier.rewriting.leaves import Queries
from bluejay.proof.verifier.rewriting.library import Library
from bluejay.proof.verifier.rewriting.names import Names
from bluejay.proof.verifier.rewriting.signature import Signature
from bluejay.proof.verifier.rewriting.testing import Examples


@dataclass(frozen=True)
class Workbench:
    examples: Examples
    queries: Queries
    signature: Signature
    names: Names = field(default_factory=Names)
    library: Library = field(default_factory=Library)
    enumerations: dict[frozenset[Term | Function], Enumeration] = field(default_factory=dict)
    """By the variables and the functions that their terms are made of."""
