"""The error for an unexpected token, with a hint where it looks like a habit from OCaml."""

from __future__ import annotations

from bluejay.syntax.dialects import CURRENT, LEGACY, RESERVED_WORDS
from bluejay.syntax.lexer import CHARACTER, END_OF_FILE, INTEGER, NAME, STRING, UNREADABLE, Tokens
from bluejay.syntax.source import InvalidSource, Source

_LONGEST_QUOTE = 40
_TYPE_DEFINITION = "a type is an ordinary value, so write `let` in place of `type`: `let t = ...`"
_BACKTICKS = "each constructor starts with a backtick, as in `A of int | `B"
_OCAML_DEFINITIONS = {
    "type": _TYPE_DEFINITION,
    "module": "write a module as `let M = struct ... end`, and its type as `let S = sig ... end`",
    "exception": "there are no exceptions; `assert false` is an error",
    "open": "there is no `open`; write `M.name`",
}
_OCAML_WORDS = {
    "begin": "group with parentheses, not with `begin` and `end`",
    "try": "there are no exceptions, and so no `try`",
}
_NEEDS_PARENTHESES = frozenset({"fun", "function", "if", "match", "not", "mu", "Mu", "List"})
_UNFINISHED = {
    "`end`": "the `{opener}` on line {line} needs an `end`",
    "`in`": "the `{opener}` on line {line} is inside an expression, so it needs an `in`",
    "`then`": "the `if` on line {line} needs a `then`",
    "`else`": "the `if` on line {line} needs an `else`, which is never optional",
    "`with`": "the `match` on line {line} needs a `with`",
}


class Slip:
    """A token at which the parser cannot go on."""

    def __init__(self, source: Source, tokens: Tokens, index: int, legacy: bool) -> None:
        self._source = source
        self._tokens = tokens
        self._index = index
        self._legacy = legacy
        self._found = tokens.kinds[index]

    def error(self, expected: str, opener: int | None, hint: str | None) -> InvalidSource:
        tokens, index = self._tokens, self._index
        if self._found == UNREADABLE:
            return tokens.errors[index]
        span = (tokens.starts[index], tokens.ends[index])
        hint = (
            hint
            or self._foreign_form(expected)
            or self._bad_name(expected)
            or self._bad_punctuation(expected, opener)
            or self._unfinished(expected, opener)
        )
        return InvalidSource("syntax", f"expected {expected}, found {self._quote()}", span, hint)

    def _quote(self) -> str:
        if self._found == END_OF_FILE:
            return END_OF_FILE
        if self._found in ("`", "``"):
            return "a constructor"
        if self._found in (STRING, CHARACTER):
            return self._found
        text = self._spelling(self._index)
        return f"`{text}`" if len(text) <= _LONGEST_QUOTE else f"`{text[:_LONGEST_QUOTE]}...`"

    def _spelling(self, index: int) -> str:
        return self._source.text[self._tokens.starts[index] : self._tokens.ends[index]]

    def _kind_before(self, distance: int = 1) -> str:
        return self._tokens.kinds[self._index - distance] if self._index >= distance else ""

    def _line(self, index: int) -> int:
        return self._source.position(self._tokens.starts[index])[0]

    def _first_on_line(self) -> int:
        first, line = self._index, self._line(self._index)
        while first > 0 and self._line(first - 1) == line:
            first -= 1
        return first

    def _foreign_form(self, expected: str) -> str | None:
        # `type t` and `module M` read as arguments of whatever came before, up to their `=`.
        leader = self._spelling(self._first_on_line())
        if leader in _OCAML_DEFINITIONS and self._found in ("=", ":", "of", "type", NAME):
            return _OCAML_DEFINITIONS[leader] + self._missing_backticks()
        if self._found in ("end", "with"):
            for index in range(self._index - 1, -1, -1):
                if self._spelling(index) in _OCAML_WORDS:
                    return _OCAML_WORDS[self._spelling(index)]
        if expected == "a payload":
            tag = self._spelling(self._index - 1)
            return f"every constructor has one: `{tag} () as a value, `{tag} of unit in a type"
        if self._found == "of":
            return _BACKTICKS
        if self._found == "|" and self._kind_before() in ("fun", "function"):
            return "`function` is the same as `fun`; write `fun x -> match x with ... end`"
        if self._found == "|" and self._is_capitalised(self._index + 1):
            return _BACKTICKS
        if expected == "`let`":
            return "a definition starts with `let`; to go on with the line above, indent this one"
        return None

    def _is_capitalised(self, index: int) -> bool:
        return self._tokens.kinds[index] == NAME and self._spelling(index)[0].isupper()

    def _missing_backticks(self) -> str:
        """More for the hint at a definition, if it is of a variant type in OCaml's spelling."""
        kinds, index = self._tokens.kinds, self._index
        while kinds[index] not in ("let", "|", "of", END_OF_FILE):
            index += 1
        bare = self._is_capitalised(index + 1) or (
            self._is_capitalised(index - 1) and kinds[index - 2] != "`"
        )
        return f"; and {_BACKTICKS}" if kinds[index] in ("|", "of") and bare else ""

    def _bad_name(self, expected: str) -> str | None:
        found, following = self._found, self._tokens.kinds[self._index + 1]
        if found == "_" and expected != "a field's name":
            return "`_` can be bound, but never read"
        if (found, following) == ("(", ")") or (self._kind_before(), found) == ("(", ")"):
            return "among typed parameters, write `(_ : unit)` for `()`"
        if found == INTEGER and (self._kind_before(2), self._kind_before()) == (INTEGER, "."):
            return "the only numbers are integers"
        reserved = found in RESERVED_WORDS[LEGACY if self._legacy else CURRENT]
        if reserved and expected.endswith("name"):
            return f"`{found}` is a reserved word"
        return None

    def _bad_punctuation(self, expected: str, opener: int | None) -> str | None:
        found = self._found
        separated = expected.startswith("`;`")
        if found == ";;":
            return "statements need no `;;` between them"
        if found == ",":
            return "separate the parts with `;`" if separated else "put brackets around a tuple"
        if found == ";":
            return "`;` only separates items and fields; to sequence, write `let _ = a in b`"
        if found in ("=", ":") and separated and self._kind_before() == NAME:
            return "a `;` may be missing before this field"
        if found == "=" and self._legacy and expected not in ("an expression", NAME, "`:`"):
            return self._stray_equals()
        if found == "==" and expected == "`=`":
            return "a definition is written with `=`"
        if found == "and" and not self._legacy:
            return "`and` joins the functions of a `let rec`; the boolean operator is `&&`"
        if found == "|" and self._tokens.kinds[self._index + 1] == "`" and opener is None:
            return "a case of a variant type is `Leaf or `Node of t, with `of` before its payload"
        if found in _NEEDS_PARENTHESES and self._kind_before() in (NAME, INTEGER, ")", "]", "}"):
            same_line = self._line(self._index - 1) == self._line(self._index)
            if same_line and expected not in ("`then`", "`else`", "`with`", "`=`", "`->`"):
                return "an argument of this form needs parentheses around it"
        return None

    def _stray_equals(self) -> str:
        if self._spelling(self._first_on_line()) == "and":
            return "in the 2024 dialect, `with` joins the functions of a `let rec`"
        return "in the 2024 dialect `=` only defines; to compare, write `==`"

    def _unfinished(self, expected: str, opener: int | None) -> str | None:
        if opener is None:
            return self._stray_word(expected)
        if expected == "`in`" and self._legacy:
            return (
                f"the `let` on line {self._line(opener)} needs an `in`; at the top of a file, "
                "either every `let` has one (the 2024 dialect) or none does"
            )
        template = _UNFINISHED.get(expected, "the `{opener}` on line {line} is still open")
        if expected == "`end`" and "match" in self._tokens.kinds[opener + 1 : self._index]:
            template += ", or a `match` inside it lacks one and took this one's"
        return template.format(opener=self._spelling(opener), line=self._line(opener))

    def _stray_word(self, expected: str) -> str | None:
        if self._found == END_OF_FILE and self._kind_before() == "in" and self._legacy:
            return "a file whose `let`s have `in` ends with an expression, such as its last name"
        if expected.endswith(END_OF_FILE):
            if self._found == "in":
                return "a `let` at the top of a file has no `in` in the current dialect"
            if self._found in ("end", ")", "]", "}"):
                return f"nothing is open for this `{self._found}` to close"
        return None
