"""The parser's place in the tokens, and the names in scope there."""

from __future__ import annotations

from bluejay.syntax.dialects import ANY, LEGACY
from bluejay.syntax.lexer import NAME, Tokens
from bluejay.syntax.source import InvalidSource, Source
from bluejay.syntax.tree import Construct, Expr, Labelled, Span


class Cursor:
    """The base of the parser, whose layers are statements, atoms and expressions."""

    def __init__(self, source: Source, dialect: str, tokens: Tokens) -> None:
        self.source = source
        self.text = source.text
        self.legacy = dialect == LEGACY
        self.tokens = tokens
        self.kinds, self.starts, self.ends = tokens.kinds, tokens.starts, tokens.ends
        self.index = 0
        self.kind = self.kinds[0]
        # In the 2024 dialect, what `Node`, `list` and `'a` mean depends on whether they are bound.
        self.times_bound: dict[str, int] = {}
        self.scope: list[str] = []

    def expression(self, level: int = ANY) -> Expr:
        """An expression whose operators bind at least as tightly as `level`."""
        raise NotImplementedError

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

    def bind(self, names: list[str]) -> int:
        """Brings names into scope, and returns the mark at which `unbind` takes them out."""
        mark = len(self.scope)
        if self.legacy:
            self.scope += names
            for name in names:
                self.times_bound[name] = self.times_bound.get(name, 0) + 1
        return mark

    def unbind(self, mark: int) -> None:
        while len(self.scope) > mark:
            self.times_bound[self.scope.pop()] -= 1

    def expression_under(self, names: list[str], level: int = ANY) -> Expr:
        mark = self.bind(names)
        body = self.expression(level)
        self.unbind(mark)
        return body

    def as_type(self, expr: Expr) -> Expr:
        """Where only a type can stand, the paper's `Node t` is a variant type of one case."""
        if type(expr) is Construct and self.text[expr.span[0]] != "`":
            return Labelled(expr.span, "variant type", [(expr.tag, expr.payload)])
        return expr

    def require_new(self, label: str, seen: dict[str, Expr] | dict[str, str], span: Span) -> None:
        if label in seen:
            raise InvalidSource("syntax", f"`{label}` appears twice", span, "rename or remove one")

    def unexpected(
        self, expected: str, opener: int | None = None, hint: str | None = None
    ) -> InvalidSource:
        from bluejay.syntax.slips import Slip

        slip = Slip(self.source, self.tokens, self.index, self.legacy)
        return slip.error(expected, opener, hint)
