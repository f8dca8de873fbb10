"""Trees to text that parses back to the same tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import assert_never

from bluejay.syntax import tree
from bluejay.syntax.binders import holder
from bluejay.syntax.dialects import (
    ANY,
    APPLICATION,
    ARROW,
    ATOM,
    CURRENT,
    GROUPS_RIGHT,
    INTERSECTION,
    LEGACY,
    NEGATION,
    OPERATOR_LEVELS,
    PAYLOAD,
    PIPE,
    PRODUCT,
)
from bluejay.syntax.integers import format_integer
from bluejay.syntax.layout import Break, Group, Part, render
from bluejay.syntax.limits import MAX_DEPTH, recursion_room
from bluejay.syntax.strings import quote
from bluejay.syntax.surface import WrittenMatch

# A translated program is several times deeper than its source.
_FRAMES = MAX_DEPTH * 50
_LINE = Break(0)
_INDENTED = Break(2)


def print_program(program: tree.Program) -> str:
    printer = _Printer(program)
    with recursion_room(_FRAMES):
        if program.result is None:
            blocks = [render(part) for part in printer.members(program.statements, program.imports)]
        else:
            blocks = [render(printer.statement(let, "in")) for let in program.statements]
            blocks.append(render(printer.expr(program.result)))
    return "\n".join(block + "\n" for block in blocks)


def _pattern(pattern: tree.Pattern) -> str:
    kind, names = pattern.kind, pattern.names
    if kind in ("record", "exact"):
        fields = [f"{label} = {name}" for label, name in zip(pattern.labels, names, strict=True)]
        if kind == "record":
            fields.append("_")
        return "{ " + "; ".join(fields) + " }" if fields else "{}"
    if kind in ("tuple", "unit"):
        return f"({', '.join(names)})"
    if kind == "string":
        return "(_ : string)"
    if kind == "variant":
        return f"`{pattern.labels[0]} {names[0]}"
    return "[]" if kind == "nil" else " :: ".join(names) or kind


def _enclosed(opener: str, items: list[Part], separator: str, closer: str, pad: str) -> Group:
    parts: list[Part] = [opener, Break(2, pad)]
    for item in items:
        parts += [item, separator, _INDENTED]
    return Group([*parts[:-2], Break(0, pad), closer])


def _hanging(head: list[Part], body: Part) -> Group:
    return Group([Group(head), _INDENTED, body])


def _is_keyword(expr: tree.Expr, word: str) -> bool:
    return isinstance(expr, tree.Keyword) and expr.word == word


def _sole_argument(expr: tree.Expr, word: str) -> tree.Expr | None:
    if isinstance(expr, tree.Apply) and _is_keyword(expr.function, word):
        return expr.arguments[0] if len(expr.arguments) == 1 else None
    return None


def _is_bracketed_product(outer: tree.Binary) -> bool:
    """Whether this is `(a * b) * c`, which differs from `a * b * c` on types."""
    is_inner = isinstance(outer.left, tree.Binary) and outer.left.operator == "*"
    return is_inner and outer.operator == "*" and not outer.chained


def _is_unpacked(value: tree.Expr) -> bool:
    """Whether this is the value of one name from a pattern at the top of a file or a module."""
    whole = value.subject if isinstance(value, tree.Project) else None
    return isinstance(whole, tree.Name) and tree.is_hidden(whole.name)


def _named_predicate(refine: tree.Refine) -> tuple[str, tree.Expr] | None:
    predicate = refine.predicate
    if isinstance(predicate, tree.Lambda) and len(predicate.parameters) == 1:
        return predicate.parameters[0], predicate.body
    return None


class _Printer:
    """Each form gives its text and the level of precedence at which that needs no parentheses."""

    def __init__(self, program: tree.Program) -> None:
        self._legacy = program.dialect == LEGACY
        self._levels = OPERATOR_LEVELS[CURRENT] | OPERATOR_LEVELS[program.dialect]
        self._written = program.written
        self._claimed: frozenset[str] = frozenset()

    def expr(self, expr: tree.Expr, level: int = ANY) -> Part:
        written = self._written.get(expr)
        text, own_level = self._form(expr) if written is None else (self._nested(written), ARROW)
        return text if own_level >= level else Group(["(", text, ")"])

    def _before(self, token: str, expr: tree.Expr) -> Part:
        """An expression that `token` will end, so that any of its own must be in parentheses."""
        outer = self._claimed
        self._claimed = outer | {token}
        text = self.expr(expr)
        self._claimed = outer
        return text

    def _bracketed_if(self, token: str, text: Part, level: int) -> tuple[Part, int]:
        return (Group(["(", text, ")"]), ATOM) if token in self._claimed else (text, level)

    def _form(self, expr: tree.Expr) -> tuple[Part, int]:
        match expr:
            case tree.Name():
                # Alone in parentheses, it cannot be taken for a constructor.
                capitalised = self._legacy and expr.name[0].isupper()
                return f"({expr.name})" if capitalised else expr.name, ATOM
            case tree.Keyword():
                return expr.word, APPLICATION if expr.word in tree.PRIMITIVES else ATOM
            case tree.Literal():
                return self._literal(expr.value)
            case tree.StringLiteral():
                return quote(expr.value), ATOM
            case tree.TupleOf():
                items = [self.expr(item, PIPE) for item in expr.items]
                return _enclosed("(", items, ",", ")", ""), ATOM
            case tree.Update():
                subject = self.expr(expr.subject, APPLICATION)
                fields = _enclosed("with", self._fields(expr.parts, "="), ";", "}", " ")
                return Group(["{ ", subject, " ", fields]), ATOM
            case tree.Apply():
                return self._apply(expr), APPLICATION
            case tree.Binary():
                return self._binary(expr)
            case tree.Unary():
                return self._unary(expr)
            case tree.Lambda():
                parameters, body = self._function(expr)
                return _hanging([f"fun {parameters} ->"], self.expr(body)), ANY
            case tree.If():
                return self._if(expr), ANY
            case tree.Match():
                arms = [([_pattern(pattern)], body) for pattern, body in expr.arms]
                return self._match(expr.subject, arms), ARROW
            case tree.Block():
                return self._block(expr), ANY
            case tree.Project():
                return Group([self.expr(expr.subject, ATOM), "." + expr.field]), ATOM
            case tree.Construct():
                return Group([f"`{expr.tag} ", self.expr(expr.payload, ATOM)]), PAYLOAD
            case tree.ListOf():
                items = [self.expr(item) for item in expr.items]
                return _enclosed("[", items, ";", "]", "") if items else "[]", ATOM
            case tree.Labelled():
                return self._labelled(expr)
            case tree.Struct():
                lets = self.members(expr.statements, [])
                return _enclosed("struct", lets, "", "end", " ") if lets else "struct end", ATOM
            case tree.Arrow():
                return self._bracketed_if("->", *self._arrow(expr))
            case tree.Refine():
                return self._refine(expr), ATOM
            case tree.Mu():
                names = " ".join([expr.name, *expr.parameters])
                head = f"{'Mu' if self._legacy else 'mu'} {names}."
                return _hanging([head], self.expr(expr.body)), ANY
        assert_never(expr)

    def _function(self, function: tree.Lambda) -> tuple[str, tree.Expr]:
        """The parameters as written, and the body without the matches that take them apart."""
        texts, body = [], function.body
        for name in function.parameters:
            if tree.is_hidden(name):
                arm = self._written[body].arms[0]
                body = arm.body
                texts.append(holder(arm.head))
            else:
                texts.append(name)
        return " ".join(texts), body

    def _literal(self, value: int | bool | None) -> tuple[Part, int]:
        if value is None:
            return "()", ATOM
        if isinstance(value, bool):
            return "true" if value else "false", ATOM
        return format_integer(value), ATOM if value >= 0 else INTERSECTION

    def _apply(self, expr: tree.Apply) -> Part:
        # `list` may be a variable in the 2024 dialect, and `List` cannot be.
        fixed = self._legacy and _sole_argument(expr, "list") is not None
        parts = ["List" if fixed else self.expr(expr.function, ATOM)]
        for argument in expr.arguments:
            parts += [_INDENTED, self.expr(argument, ATOM)]
        return Group(parts)

    def _unary(self, expr: tree.Unary) -> tuple[Part, int]:
        if expr.operator != "-":
            level = NEGATION if expr.operator == "not" else APPLICATION
            return Group([expr.operator + " ", self.expr(expr.operand, ATOM)]), level
        # Bare digits after a minus would read back as one negative literal.
        digits = isinstance(expr.operand, tree.Literal)
        return Group(["-", self.expr(expr.operand, ATOM + digits)]), INTERSECTION

    def _binary(self, expr: tree.Binary) -> tuple[Part, int]:
        """A whole chain of one precedence, so that it breaks at every operator or at none."""
        level = self._levels[expr.operator]
        rightward = expr.operator in GROUPS_RIGHT
        parts: list[Part] = []
        rest: tree.Expr = expr
        is_joined, has_equals = True, False
        while is_joined and isinstance(rest, tree.Binary) and self._levels[rest.operator] == level:
            operator = rest.operator + " "
            has_equals |= rest.operator == "="
            if rightward:
                parts += [self._operand(rest.left, level + 1, level), _LINE, operator]
                rest = rest.right
            else:
                parts += [self._operand(rest.right, level + 1, level), operator, _LINE]
                is_joined = self._legacy or not _is_bracketed_product(rest)
                rest = rest.left
        parts.append(self._operand(rest, level + (not is_joined), level))
        text = Group(parts if rightward else parts[::-1])
        return self._bracketed_if("=", text, level) if has_equals else (text, level)

    def _operand(self, operand: tree.Expr, level: int, chain: int) -> Part:
        # Beside an arrow, `*` binds more tightly than its level says.
        may_hold_arrow = isinstance(operand, tree.Arrow | tree.Binary)
        return self.expr(operand, APPLICATION if chain == PRODUCT and may_hold_arrow else level)

    def _if(self, expr: tree.If) -> Part:
        parts: list[Part] = []
        rest: tree.Expr = expr
        while isinstance(rest, tree.If) and rest not in self._written:
            head = ["else if " if parts else "if ", self.expr(rest.condition), " then"]
            parts += [_hanging(head, self.expr(rest.then)), _LINE]
            rest = rest.otherwise
        return Group([*parts, _hanging(["else"], self.expr(rest))])

    def _match(self, subject: tree.Expr, arms: Sequence[tuple[Sequence[Part], tree.Expr]]) -> Part:
        parts = ["match ", self.expr(subject), " with"]
        for head, body in arms:
            parts += [_LINE, _hanging(["| ", *head, " ->"], self.expr(body))]
        return Group([*parts, _LINE, "end"])

    def _nested(self, match: WrittenMatch) -> Part:
        arms = []
        for arm in match.arms:
            guard = [] if arm.guard is None else [" when ", self._before("->", arm.guard)]
            arms.append(([arm.head.text, *guard], arm.body))
        return self._match(match.subject, arms)

    def _block(self, expr: tree.Block) -> Part:
        parts: list[Part] = []
        for let in expr.statements:
            parts += [self.statement(let, "in"), _LINE]
        if tree.is_hidden(expr.statements[-1].bindings[0].name):
            return Group([*parts, self.expr(self._written[expr.body].arms[0].body)], tall=True)
        level = ATOM if isinstance(expr.body, tree.Block) else ANY
        return Group([*parts, self.expr(expr.body, level)], tall=True)

    def members(self, statements: list[tree.Let], imports: list[tree.Import]) -> list[Part]:
        before: dict[int, list[Part]] = {}
        for each in imports:
            line = f"let {each.name} = import {quote(each.path)}"
            before.setdefault(each.position, []).append(line)
        parts: list[Part] = []
        for position, let in enumerate(statements):
            parts += before.get(position, [])
            value = let.bindings[0].value
            if tree.is_hidden(let.bindings[0].name) and isinstance(value, tree.Block):
                parts.append(self.statement(value.statements[0], ""))
            elif not _is_unpacked(value):
                parts.append(self.statement(let, ""))
        return parts + before.get(len(statements), [])

    def _fields(self, parts: list[tuple[str, tree.Expr]], sign: str) -> list[Part]:
        return [_hanging([f"{label} {sign}"], self.expr(part)) for label, part in parts]

    def _labelled(self, expr: tree.Labelled) -> tuple[Part, int]:
        items: list[Part] = []
        if expr.kind == "variant type":
            for tag, payload in expr.parts:
                case = Group([f"`{tag} of ", self.expr(payload, ARROW)])
                items += [_LINE, "| ", case] if items else [case]
            return Group(items), ANY
        if expr.kind == "sig":
            items = [self._sig_entry(label, part) for label, part in expr.parts]
            return _enclosed("sig", items, "", "end", " ") if items else "sig end", ATOM
        sign, empty = ("=", "{}") if expr.kind == "record" else (":", "{:}")
        items = self._fields(expr.parts, sign)
        return _enclosed("{", items, ";", "}", " ") if items else empty, ATOM

    def _sig_entry(self, label: str, part: tree.Expr) -> Part:
        if member := _sole_argument(part, "singletype"):
            return _hanging([f"val {label} ="], self.expr(member))
        return _hanging([f"val {label} :"], self.expr(part))

    def _arrow(self, expr: tree.Arrow) -> tuple[Part, int]:
        if expr.parameter is None:
            domain = self.expr(expr.domain, APPLICATION)
        elif expr.parameter.startswith("'"):
            return _hanging([f"forall {expr.parameter}."], self.expr(expr.codomain)), ANY
        else:
            domain = self._typed_name("", expr.parameter, expr.domain)
        arrow = " -->" if expr.deterministic else " ->"
        return Group([domain, arrow, _LINE, self.expr(expr.codomain, ARROW)]), ARROW

    def _refine(self, expr: tree.Refine) -> Part:
        name, condition = _named_predicate(expr) or (None, expr.predicate)
        opener = "{ " if name is None else f"{{ {name} : "
        return Group([opener, self._refined(expr.base, condition), " }"])

    def _refined(self, base: tree.Expr, condition: tree.Expr) -> Part:
        # A variant type after the bar would continue one that ends the base.
        level = ATOM if isinstance(condition, tree.Labelled) else ANY
        return Group([self._before("=", base), _INDENTED, "| ", self.expr(condition, level)])

    def _typed_name(self, prefix: str, name: str, domain: tree.Expr) -> Part:
        opener = f"({prefix}{name} : "
        if isinstance(domain, tree.Refine):
            named = _named_predicate(domain)
            if named is not None and named[0] == name:
                return Group([opener, self._refined(domain.base, named[1]), ")"])
        return Group([opener, self.expr(domain), ")"])

    def statement(self, let: tree.Let, closer: str) -> Part:
        parts: list[Part] = []
        for binding in let.bindings:
            if parts:
                parts += [_LINE, self._binding("with" if self._legacy else "and", binding)]
            else:
                parts.append(self._binding("let rec" if let.recursive else "let", binding))
        return Group([*parts, _LINE, closer] if closer else parts, tall=len(let.bindings) > 1)

    def _binding(self, keyword: str, binding: tree.Binding) -> Part:
        head: list[Part] = [f"{keyword} {binding.name}"]
        value, annotation = binding.value, binding.annotation
        is_plain = annotation is None and not tree.is_hidden(binding.name)
        if isinstance(value, tree.Lambda) and is_plain:
            parameters, value = self._function(value)
            head.append(" " + parameters)
        elif isinstance(value, tree.Lambda) and annotation is not None and binding.signature:
            head += self._signature(value.parameters, annotation)
            value = value.body
        elif annotation is not None:
            head += [" : ", self._before("=", annotation)]
        return _hanging([*head, " ="], self.expr(value))

    def _signature(self, parameters: list[str], rest: tree.Expr) -> list[Part]:
        types: list[str] = []
        parts: list[Part] = []
        gap = Break(4)
        for name in parameters:
            assert isinstance(rest, tree.Arrow), "a signature has an arrow for each parameter"
            dependent = rest.parameter is not None
            if dependent and not parts and _is_keyword(rest.domain, "type"):
                types.append(name)
            elif dependent and (bound := _sole_argument(rest.domain, "subtype")):
                parts += [gap, Group([f"(type {name} <: ", self.expr(bound), ")"])]
            else:
                prefix = "dep " if dependent and not self._legacy else ""
                parts += [gap, self._typed_name(prefix, name, rest.domain)]
            rest = rest.codomain
        leading = f" (type {' '.join(types)})" if types else ""
        return [leading, *parts, gap, ": ", self._before("=", rest)]
