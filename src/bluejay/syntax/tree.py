"""The tree that both dialects parse to.

Sugar is gone by this point: a function with typed parameters is a `Let` with an `Arrow`
annotation and a `Lambda` value, and a nested pattern is a tree of flat matches. One node may
stand at several places in such a tree. These are plain classes because importing `dataclasses`
takes longer than most checks do.
"""

from __future__ import annotations

import typing

if typing.TYPE_CHECKING:
    from bluejay.syntax.surface import WrittenMatch

Span = tuple[int, int]
"""Character offsets into the source text. The end is exclusive."""

UnaryOperator = typing.Literal["-", "not", "assert", "assume"]
BinaryOperator = typing.Literal[
    "+", "-", "*", "/", "%", "==", "<>", "<", "<=", ">", ">=", "=", "::", "^",
    "&&", "||", "and", "or", "xor", "&",
]  # fmt: skip
PatternKind = typing.Literal[
    "any", "nil", "cons", "variant", "tuple", "record", "exact",
    "int", "bool", "unit", "string", "fun",
]  # fmt: skip
LabelledKind = typing.Literal["record", "record type", "variant type", "sig"]

PRIMITIVES = {"%to_list": 1, "%of_list": 1, "%compare": 2}
"""The keywords that the library is written over, each with its number of arguments."""


def is_hidden(name: str) -> bool:
    """Whether the parser made this name, which no program can spell.

    It is `#` and a number for a part of a matched value, or a pattern's text in brackets for the
    whole value that a `let` or a parameter takes apart. A module has no such member.
    """
    return name[0] in "#("


class Node:
    __slots__ = ("span",)
    span: Span


class Literal(Node):
    """An integer, a boolean, or `None` for `()`. A character is its integer."""

    __slots__ = ("value",)

    def __init__(self, span: Span, value: int | bool | None) -> None:
        self.span = span
        self.value = value


class StringLiteral(Node):
    __slots__ = ("value",)

    def __init__(self, span: Span, value: str) -> None:
        self.span = span
        self.value = value


class Name(Node):
    """A variable. Names that start with `$` belong to the untyped core."""

    __slots__ = ("name",)

    def __init__(self, span: Span, name: str) -> None:
        self.span = span
        self.name = name


class Keyword(Node):
    """A word that is an expression by itself.

    One of `input`, `int`, `bool`, `unit`, `top`, `bottom`, `type`, `list`, `singletype`,
    `abstract`, `ERROR` and `mzero`; or an unbound type variable such as `'a`, with its quote;
    or `string`, `char` or `subtype` where the program has not bound it; or one of `PRIMITIVES`.
    """

    __slots__ = ("word",)

    def __init__(self, span: Span, word: str) -> None:
        self.span = span
        self.word = word


class Lambda(Node):
    __slots__ = ("body", "parameters")

    def __init__(self, span: Span, parameters: list[str], body: Expr) -> None:
        self.span = span
        self.parameters = parameters
        self.body = body


class Apply(Node):
    __slots__ = ("arguments", "function")

    def __init__(self, span: Span, function: Expr, arguments: list[Expr]) -> None:
        self.span = span
        self.function = function
        self.arguments = arguments


class Unary(Node):
    __slots__ = ("operand", "operator")

    def __init__(self, span: Span, operator: UnaryOperator, operand: Expr) -> None:
        self.span = span
        self.operator = operator
        self.operand = operand


class Binary(Node):
    """`&&` and `||` short-circuit on booleans, and `&` is intersection, in either dialect.

    On types, `||` is union and `*` is a tuple type. `chained` says that the left operand of a `*`
    is another `*` with no brackets around it, so that the two make one flat tuple type.
    """

    __slots__ = ("chained", "left", "operator", "right")

    def __init__(
        self, span: Span, operator: BinaryOperator, left: Expr, right: Expr, chained: bool = False
    ) -> None:
        self.span = span
        self.operator = operator
        self.left = left
        self.right = right
        self.chained = chained


class If(Node):
    __slots__ = ("condition", "otherwise", "then")

    def __init__(self, span: Span, condition: Expr, then: Expr, otherwise: Expr) -> None:
        self.span = span
        self.condition = condition
        self.then = then
        self.otherwise = otherwise


class Pattern(Node):
    """One unnested pattern. `names` are the variables that it binds, `_` included.

    | `kind`                 | `names`        | `labels`          |
    | `any`                  | the variable   |                   |
    | `nil`                  |                |                   |
    | `cons`                 | head, tail     |                   |
    | `variant`              | the payload    | the constructor   |
    | `tuple`                | one to an item |                   |
    | `record`, `exact`      | one to a field | the fields        |
    | the others             |                |                   |
    """

    __slots__ = ("kind", "labels", "names")

    def __init__(self, span: Span, kind: PatternKind, names: list[str], labels: list[str]) -> None:
        self.span = span
        self.kind = kind
        self.names = names
        self.labels = labels


class Match(Node):
    """The first arm that fits. With no arms, it is how nested patterns fail on the whole value."""

    __slots__ = ("arms", "subject")

    def __init__(self, span: Span, subject: Expr, arms: list[tuple[Pattern, Expr]]) -> None:
        self.span = span
        self.subject = subject
        self.arms = arms


class ListOf(Node):
    __slots__ = ("items",)

    def __init__(self, span: Span, items: list[Expr]) -> None:
        self.span = span
        self.items = items


class TupleOf(Node):
    """Two items or more."""

    __slots__ = ("items",)

    def __init__(self, span: Span, items: list[Expr]) -> None:
        self.span = span
        self.items = items


class Labelled(Node):
    """A form made of labelled parts. No label appears twice.

    In a `sig`, each label is in scope in the later parts.
    """

    __slots__ = ("kind", "parts")

    def __init__(self, span: Span, kind: LabelledKind, parts: list[tuple[str, Expr]]) -> None:
        self.span = span
        self.kind = kind
        self.parts = parts


class Update(Node):
    """`{ subject with label = part; ... }`. No label appears twice."""

    __slots__ = ("parts", "subject")

    def __init__(self, span: Span, subject: Expr, parts: list[tuple[str, Expr]]) -> None:
        self.span = span
        self.subject = subject
        self.parts = parts


class Project(Node):
    __slots__ = ("field", "subject")

    def __init__(self, span: Span, subject: Expr, field: str) -> None:
        self.span = span
        self.subject = subject
        self.field = field


class Construct(Node):
    __slots__ = ("payload", "tag")

    def __init__(self, span: Span, tag: str, payload: Expr) -> None:
        self.span = span
        self.tag = tag
        self.payload = payload


class Arrow(Node):
    """A function type. `parameter` is in scope in the codomain, and `None` if there is none."""

    __slots__ = ("codomain", "deterministic", "domain", "parameter")

    def __init__(
        self, span: Span, parameter: str | None, domain: Expr, codomain: Expr, deterministic: bool
    ) -> None:
        self.span = span
        self.parameter = parameter
        self.domain = domain
        self.codomain = codomain
        self.deterministic = deterministic


class Refine(Node):
    __slots__ = ("base", "predicate")

    def __init__(self, span: Span, base: Expr, predicate: Expr) -> None:
        self.span = span
        self.base = base
        self.predicate = predicate


class Mu(Node):
    __slots__ = ("body", "name", "parameters")

    def __init__(self, span: Span, name: str, parameters: list[str], body: Expr) -> None:
        self.span = span
        self.name = name
        self.parameters = parameters
        self.body = body


class Binding(Node):
    """One name with its value, which is a `Lambda` if the statement is recursive.

    `signature` says that the annotation was written as typed parameters and a result type.
    The annotation's span then runs from the first parameter to the end of the result type.
    """

    __slots__ = ("annotation", "name", "name_span", "signature", "value")

    def __init__(
        self,
        span: Span,
        name: str,
        name_span: Span,
        annotation: Expr | None,
        value: Expr,
        signature: bool = False,
    ) -> None:
        self.span = span
        self.name = name
        self.name_span = name_span
        self.annotation = annotation
        self.value = value
        self.signature = signature


class Let(Node):
    """A statement. Only a recursive one has more than one binding."""

    __slots__ = ("bindings", "recursive")

    def __init__(self, span: Span, recursive: bool, bindings: list[Binding]) -> None:
        self.span = span
        self.recursive = recursive
        self.bindings = bindings


class Block(Node):
    """`let ... in let ... in body`, kept flat so that a long chain is not a deep tree."""

    __slots__ = ("body", "statements")

    def __init__(self, span: Span, statements: list[Let], body: Expr) -> None:
        self.span = span
        self.statements = statements
        self.body = body


class Struct(Node):
    __slots__ = ("statements",)

    def __init__(self, span: Span, statements: list[Let]) -> None:
        self.span = span
        self.statements = statements


Expr = (
    Literal | StringLiteral | Name | Keyword | Lambda | Apply | Unary | Binary | If | Match
    | ListOf | TupleOf | Labelled | Update | Project | Construct | Arrow | Refine | Mu | Block
    | Struct
)  # fmt: skip


class Import(Node):
    """`let name = import "path"`, which stands before the statement numbered `position`."""

    __slots__ = ("name", "name_span", "path", "path_span", "position")

    def __init__(
        self, span: Span, name: str, name_span: Span, path: str, path_span: Span, position: int
    ) -> None:
        self.span = span
        self.name = name
        self.name_span = name_span
        self.path = path
        self.path_span = path_span
        self.position = position


class Program(Node):
    """A file. In the 2024 dialect, `statements` is its spine and `result` is what follows."""

    __slots__ = ("dialect", "imports", "modules", "result", "statements", "written")

    def __init__(
        self, span: Span, dialect: str, statements: list[Let], result: Expr | None
    ) -> None:
        self.span = span
        self.dialect = dialect
        self.statements = statements
        self.result = result
        self.imports: list[Import] = []
        self.modules: set[str] = set()
        """The library's modules that it names."""
        self.written: dict[Expr, WrittenMatch] = {}
        """For the code that each match with nested patterns became, the match itself."""
