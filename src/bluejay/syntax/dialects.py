"""The words and operators of each dialect, which the lexer, the parser and the printer share."""

from __future__ import annotations

CURRENT = "current"
LEGACY = "2024"

_SHARED_WORDS = frozenset({
    "_", "and", "assert", "assume", "bool", "else", "end", "false", "fun", "function", "if", "in",
    "input", "int", "let", "match", "not", "of", "rec", "then", "true", "type", "with",
})  # fmt: skip
RESERVED_WORDS = {
    CURRENT: _SHARED_WORDS | {
        "abstract", "bottom", "defer", "dep", "dependent", "list", "mu", "sig", "singletype",
        "struct", "top", "unit", "val",
    },
    LEGACY: _SHARED_WORDS | {"List", "Mu", "letd", "or", "xor"},
}  # fmt: skip

# The current dialect predefines these, and a program may bind them to something else.
PREDEFINED_TYPES = frozenset({"string", "char", "subtype"})
LIBRARY_MODULES = ("Int", "Option", "Result", "List", "String", "Set", "Map")
"""Each may use those before it."""

# Levels of precedence, loosest first. The 2024 dialect has `or` where the current one has `&&`.
(
    ANY,
    PIPE,
    DISJUNCTION,
    CONJUNCTION,
    STRICT_AND,
    NEGATION,
    COMPARISON,
    CONS,
    SUM,
    PRODUCT,
    INTERSECTION,
    PAYLOAD,
    ARROW,
    APPLICATION,
    ATOM,
) = range(15)

_SHARED_LEVELS = {
    "|>": PIPE,
    "||": DISJUNCTION,
    **dict.fromkeys(("==", "<>", "!=", "<", "<=", ">", ">="), COMPARISON),
    "::": CONS,
    **dict.fromkeys(("+", "-"), SUM),
    **dict.fromkeys(("*", "/", "%"), PRODUCT),
    "&": INTERSECTION,
    **dict.fromkeys(("->", "-->"), ARROW),
}
OPERATOR_LEVELS = {
    CURRENT: _SHARED_LEVELS | {"&&": CONJUNCTION, "=": COMPARISON, "^": CONS},
    LEGACY: _SHARED_LEVELS
    | {"&&": DISJUNCTION, "or": CONJUNCTION, "xor": CONJUNCTION, "and": STRICT_AND},
}
GROUPS_RIGHT = frozenset({"||", "&&", "::", "^", "->", "-->"})
