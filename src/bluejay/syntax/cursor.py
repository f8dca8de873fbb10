"""The parser's place in the tokens, and the names in scope there."""

from __future__ import annotations

from collections.abc import Container, Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from bluejay.syntax.dialects import ANY, LEGACY
from bluejay.syntax.lexer import NAME, Tokens
from bluejay.syntax.source import InvalidSource, Source
from bluejay.syntax.tree import Construct, Expr, Labelled, Span, TupleOf

if TYPE_CHECKING:
    from bluejay.syntax.surface import WrittenMatch

# The tokens that end an expression, because the form around it has a use for them.
IN_BRACKETS: frozenset[str] = frozenset()
IN_ITEM = frozenset({","})
IN_ANNOTATION = frozenset({",", "="})
IN_FIELD = frozenset({",", ";"})
IN_ARM = frozenset({"|"})
IN_GUARD = frozenset({",", "|", "->", "-->"})


class Cursor:
    """The base of the parser, whose layers are statements, atoms, variants, expressions."""

    def __init__(self, source: Source, dialect: str, tokens: Tokens) -> None:
        self.source = source
        self.text = source.text
        self.legacy = dialect == LEGACY
        self.tokens = tokens
        self.kinds, self.starts, self.ends = tokens.kinds, tokens.starts, tokens.ends
        self.index = 0
        self.kind = self.kinds[0]
        # What `string`, or `Node` in the 2024 dialect, means depends on whether it is bound.
        self.times_bound: dict[str, int] = {}
        self.scope: list[str] = []
        self.claimed = IN_BRACKETS
        self.written: dict[Expr, WrittenMatch] = {}
        self.modules: set[str] = set()

    def expression(self, level: int = ANY, products: bool = False, arrows: bool = True) -> Expr:
        """An expression whose operators bind at least as tightly as `level`.

        `products` allows `*` even so, and `arrows` can forbid `->` and `-->`.
        """
        raise NotImplementedError

    def enclosed(self, claimed: frozenset[str] = IN_BRACKETS, names: Iterable[str] = ()) -> Expr:
        """An expression or a tuple, under `names`, that stops at any of the `claimed` tokens."""
        first, outer, mark = self.index, self.claimed, self.bind(names)
        self.claimed = claimed
        items = [self.expression()]
        while self.kind == "," and "," not in claimed and not self.legacy:
            self.advance()
            items.append(self.expression())
        self.claimed = outer
        self.unbind(mark)
        return TupleOf(self.span_from(first), items) if len(items) > 1 else items[0]

    def tail(self, names: Iterable[str] = ()) -> Expr:
        """The last part of a form that reaches as far right as it can."""
        return self.enclosed(self.claimed, names)

    def move_to(self, index: int) -> None:
        self.index, self.kind = index, self.kinds[index]

    def advance(self) -> int:
        """Steps over a token, and returns its index."""
        index = self.index
        self.index = index + 1
        self.kind = self.kinds[index + 1]
        return index

    def peek(self, ahead: int) -> str:
        return self.kinds[self.index + ahead]

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.advance()
        return True

    def expect(self, kind: str, opener: int | None = None) -> None:
        """Steps over `kind`, which continues the form that the token at `opener` began."""
        if self.kind != kind:
            raise self.unexpected(f"`{kind}`", opener)
        self.advance()

    def accept_separator(self) -> bool:
        return self.accept(";") or (self.legacy and self.accept(","))

    def spelling(self, index: int) -> str:
        return self.text[self.starts[index] : self.ends[index]]

    def token_span(self, index: int) -> Span:
        return self.starts[index], self.ends[index]

    def span_from(self, first: int) -> Span:
        """From the token at `first` to the last one that was read."""
        return self.starts[first], self.ends[self.index - 1]

    def text_from(self, first: int) -> str:
        """The same tokens on one line, without comments."""
        return self.spelling(first) + "".join(
            " " * (self.starts[index] > self.ends[index - 1]) + self.spelling(index)
            for index in range(first + 1, self.index)
        )

    def at_word(self, word: str) -> bool:
        """Whether this is a name that the current dialect can read as a keyword."""
        return self.kind == NAME and not self.legacy and self.spelling(self.index) == word

    def at_margin(self, index: int) -> bool:
        return self.starts[index] == 0 or self.text[self.starts[index] - 1] == "\n"

    def starts_line(self, index: int) -> bool:
        return index == 0 or self.text.find("\n", self.ends[index - 1], self.starts[index]) >= 0

    @cached_property
    def lets_with_in(self) -> set[int]:
        """The `let`s that start an expression. Any other starts the next statement."""
        kinds, closed = self.kinds, set()
        opened: list[int] = []
        for index, kind in enumerate(kinds):
            if index and kinds[index - 1] == "`":
                continue
            if kind in ("let", "let%bind", "struct", "sig", "match"):
                opened.append(index)
            elif kind == "in" and opened:
                closed.add(opened.pop())
            elif kind == "end":
                while opened and kinds[opened.pop()] == "let":
                    pass
        return closed

    def name(self, what: str = NAME) -> str:
        if self.kind != NAME:
            raise self.unexpected(what)
        return self.spelling(self.advance())

    def binder(self) -> str:
        return "_" if self.accept("_") else self.name()

    def binders(self) -> list[str]:
        names = [self.binder()]
        while self.kind in (NAME, "_"):
            names.append(self.spelling(self.advance()))
        return names

    def tag(self) -> str:
        """The word after a backtick, which may be a reserved one."""
        if not self.spelling(self.index)[:1].isalpha():
            return self.name("a constructor's name")
        return self.spelling(self.advance())

    def at_bare_tag(self) -> bool:
        """Whether this is a name that the 2024 dialect could read as a constructor."""
        return self.legacy and self.kind == NAME and self.text[self.starts[self.index]].isupper()

    def bind(self, names: Iterable[str]) -> int:
        """Brings names into scope, and returns the mark at which `unbind` takes them out."""
        mark = len(self.scope)
        for name in names:
            self.scope.append(name)
            self.times_bound[name] = self.times_bound.get(name, 0) + 1
        return mark

    def unbind(self, mark: int) -> None:
        while len(self.scope) > mark:
            self.times_bound[self.scope.pop()] -= 1

    def as_type(self, expr: Expr) -> Expr:
        """Where only a type can stand, the paper's `Node t` is a variant type of one case."""
        if type(expr) is Construct and self.text[expr.span[0]] != "`":
            return Labelled(expr.span, "variant type", [(expr.tag, expr.payload)])
        return expr

    def require_new(self, label: str, seen: Container[str], span: Span) -> None:
        if label in seen:
            raise InvalidSource("syntax", f"`{label}` appears twice", span, "rename or remove one")

    def unexpected(
        self,
        expected: str,
        opener: int | None = None,
        hint: str | None = None,
        index: int | None = None,
    ) -> InvalidSource:
        from bluejay.syntax.slips import Slip

        slip = Slip(self.source, self.tokens, self.index if index is None else index, self.legacy)
        return slip.error(expected, opener, hint)
