"""Python source for a function's control flow: calls, branches, matches and bindings."""

from __future__ import annotations

from typing import TYPE_CHECKING, assert_never

from bluejay.analysis.scoping import is_quiet, is_type_former
from bluejay.runtime.compile.emitter import packed
from bluejay.runtime.compile.expressions import ExpressionWriter
from bluejay.syntax import tree
from bluejay.syntax.tree import Expr, Let

if TYPE_CHECKING:
    from bluejay.runtime.compile.compiler import Compiler
    from bluejay.runtime.compile.templates import Fusion, Template

_DEEPEST_NESTING = 40
"""Python refuses deeply indented code, so anything deeper becomes a function of its own."""
_LONGEST_BLOCK = 500
_MOST_ARMS = 50
_REST = "the rest"


class FunctionWriter(ExpressionWriter):
    """A `target` is the local to put a value in, or None to return it."""

    def __init__(self, compiler: Compiler, template: Template, fusion: Fusion | None) -> None:
        super().__init__(compiler)
        self.template = template
        self.fusion = fusion
        self.nesting = 0
        """How many calls and branches are waiting for the value that is being written."""
        self.traces = compiler.machine.hooks.traces
        self.is_brief = not fusion and (self.traces or not (template.cells or template.is_hot))
        self.parameters = [self.fresh() for _ in template.parameters]
        self.result_class = fusion[1].__name__ if fusion and fusion[1] else None

    def write(self) -> str:
        template = self.template
        self.emit(f"{packed(self.parameters)} = arguments")
        if self.fusion:
            for parameter, native in zip(self.parameters, self.fusion[0], strict=True):
                self.emit(f"if type({parameter}) is not {native.__name__}:")
                self.emit(" return call_wrapped(self, where, arguments)")
                self.known[parameter] = native.__name__
        captures = [self.fresh() for _ in template.captured]
        if captures:
            self.emit(f"{packed(captures)} = self.env")
        self.scope.update(zip(template.captured, captures, strict=True))
        self.cells.update(self.scope[name] for name in template.cells)
        self.scope.update(zip(template.parameters, self.parameters, strict=True))
        if self.is_brief:
            self.emit("spend(self)")
            self.body()
        else:
            self.loop()
        return "\n".join(["def code(self, where, arguments):", *self.lines])

    def loop(self) -> None:
        template = self.template
        with self.block("while True:"):
            self.emit("m.fuel = fuel = m.fuel - 1")
            if self.compiler.accelerates and template.cells and self.parameters:
                given = packed(self.parameters)
                self.emit(f"if fuel < 0: {given} = resume(self, where, {given})")
            else:
                self.emit("if fuel < 0: m.refuel()")
            self.body()

    def body(self) -> None:
        body = self.template.body
        if isinstance(body, Let):
            self.emit(f"return {self.declared(body)}")
        else:
            self.deliver(body, None)

    def value(self, node: Expr) -> str:
        if isinstance(node, tree.Block) and len(node.statements) <= _LONGEST_BLOCK:
            with self.scoped():
                self.statements(node.statements)
                return self.value(node.body)
        if isinstance(node, tree.Struct):
            with self.scoped():
                self.statements(node.statements)
                names = [each.name for let in node.statements for each in let.bindings]
                members = [f"{name!r}: {self.scope[name]}" for name in names if _is_member(name)]
                return self.assign(f"Module({{{', '.join(members)}}})")
        if not (_is_control(node) or isinstance(node, tree.Block)):
            return super().value(node)
        target = self.fresh()
        self.nesting += 1
        self.deliver(node, target)
        self.nesting -= 1
        return target

    def deliver(self, node: Expr, target: str | None) -> None:
        if max(self.depth, self.nesting) > _DEEPEST_NESTING and _is_control(node):
            thunk = self.assign(self.closure([], node), "Function")
            self.call(thunk, node, [], target)
        elif isinstance(node, tree.Block) and len(node.statements) > _LONGEST_BLOCK:
            self.deliver(self.in_stages(node), target)
        elif isinstance(node, tree.Block):
            with self.scoped():
                self.statements(node.statements)
                self.deliver(node.body, target)
        elif isinstance(node, tree.If):
            with self.block(f"if {self.condition(node.condition)}:"):
                self.enter_arm(node.then)
                self.deliver(node.then, target)
            with self.block("else:"):
                self.enter_arm(node.otherwise)
                self.deliver(node.otherwise, target)
        elif isinstance(node, tree.Match):
            self.match(node, target)
        elif isinstance(node, tree.Binary) and _is_control(node):
            self.short_circuit(node, target)
        elif isinstance(node, tree.Apply) and _is_control(node):
            self.application(node, target)
        else:
            self.give(self.value(node), node, target)

    def in_stages(self, block: tree.Block) -> Expr:
        """A long block as a chain of functions, since compiling one is blind to the clock."""
        rest, unit = block.body, tree.Literal(block.span, None)
        for start in reversed(range(0, len(block.statements), _LONGEST_BLOCK)):
            stage = tree.Block(block.span, block.statements[start : start + _LONGEST_BLOCK], rest)
            self.compiler.scopes.free(stage)
            rest = tree.Apply(block.span, tree.Lambda(block.span, ["_"], stage), [unit])
        return rest

    def enter_arm(self, arm: Expr) -> None:
        """Called at the start of each arm of a branch."""

    def give(self, atom: str, node: Expr, target: str | None) -> None:
        if target is not None:
            self.emit(f"{target} = {atom}")
            return
        if self.traces:
            self.emit(f"m.origin = {self.constant(node)}")
        if self.result_class and self.known.get(atom) != self.result_class:
            self.emit(f"if type({atom}) is not {self.result_class}:")
            self.emit(f" return self.postcondition(where, arguments).keep({atom})")
        self.emit(f"return {atom}")

    def condition(self, node: Expr) -> str:
        return self.truth(node, self.value(node))

    def truth(self, node: Expr, atom: str) -> str:
        if self.known.get(atom) == "bool":
            return atom
        if self.is_brief:
            return f"holds({self.constant(node)}, {atom})"
        return f"{atom} is True or ({atom} is not False and test({self.constant(node)}, {atom}))"

    def short_circuit(self, node: tree.Binary, target: str | None) -> None:
        result, left = target or self.fresh(), self.value(node.left)
        goes_on = self.truth(node.left, left)
        may_be_union = node.operator == "||" and self.known.get(left) != "bool"
        if node.operator == "||":
            goes_on = f"not ({goes_on})"
        if may_be_union:
            goes_on = f"{left} is False or isinstance({left}, Type) or {goes_on}"
        with self.block(f"if {goes_on}:"):
            self.enter_arm(node.right)
            right = self.value(node.right)
            if may_be_union:
                slow = f"either({self.constant(node)}, {left}, {right})"
                right = f"{right} if {left} is False and type({right}) is bool else {slow}"
            elif self.known.get(right) != "bool":
                right = f"boolean({self.constant(node)}, {self.constant(node.right)}, {right})"
            self.emit(f"{result} = {right}")
        self.emit(f"else: {result} = {node.operator == '||'}")
        if target is None:
            self.give(result, node, None)

    def match(self, node: tree.Match, target: str | None) -> None:
        subject = self.assign(self.value(node.subject))
        arms = _at_most_so_many(node)
        if any(pattern.kind in ("nil", "cons", "variant") for pattern, _ in arms):
            opened = f"{subject}.value or m.force({subject})"
            self.emit(f"if isinstance({subject}, Lazy): {subject} = {opened}")
        kind = self.assign(f"type({subject})")
        for index, (pattern, body) in enumerate(arms):
            test, parts = _test_and_parts(pattern, subject, kind)
            with self.block(f"{'elif' if index else 'if'} {test}:"), self.scoped():
                for name, part in zip(pattern.names, parts, strict=True):
                    if name != "_":
                        self.bind(name, self.assign(subject + part))
                self.enter_arm(body)
                self.deliver(body, target)
        self.emit(f"{'else: ' * bool(arms)}unmatched({self.constant(node)}, {subject})")

    def application(self, node: tree.Apply, target: str | None) -> None:
        function = self.value(node.function)
        where = self.constant(node)
        arguments: list[str] = []
        for argument in node.arguments:
            if arguments and not self.traces and not self.is_atomic(argument):
                # `f a b` is `(f a) b`: whatever `f a` does comes before evaluating `b`.
                is_quiet_here = is_quiet(argument)
                kind = f"isinstance({function}, Function)"
                kind = kind if is_quiet_here else f"type({function}) is Closure"
                waits = f"{kind} and {function}.arity > {len(arguments)}"
                started = f"start({function}, {where}, {packed(arguments)})"
                function = self.assign(f"{function} if {waits} else {started}", "Function")
            arguments.append(self.value(argument))
            if self.traces:
                function = self.assign(f"m.hooks.call({function}, {where}, {packed(arguments)})")
        if self.traces:
            self.give(function, node, target)
        else:
            self.call(function, node, arguments, target)

    def call(self, function: str, node: Expr, arguments: list[str], target: str | None) -> None:
        where, given = self.constant(node), packed(arguments)
        if target is None:
            if self.template.cells and not self.is_brief and len(arguments) == len(self.parameters):
                tests = [f"{function} is self"]
                for parameter, argument in zip(self.parameters, arguments, strict=True):
                    if parameter in self.known:
                        tests += self.guards(self.known[parameter], argument)
                self.emit(
                    f"if {' and '.join(tests)}: {packed(self.parameters)} = {given}; continue"
                )
            postcondition = "self.postcondition(where, arguments)" if self.result_class else "None"
            self.emit(f"return {function}, {where}, {given}, {postcondition}")
            return
        if self.is_brief:
            self.emit(f"{target} = apply({function}, {where}, {given})")
            return
        fits = f"{function}.arity == {len(arguments)}"
        if self.known.get(function) != "Function":
            fits = f"isinstance({function}, Function) and {fits}"
        call = f"({function}, {where}, {given})"
        self.emit(f"{target} = ({function}.code if {fits} else begin){call}")
        self.emit(f"if type({target}) is tuple: {target} = settle({target})")

    def statements(self, statements: list[Let]) -> None:
        for statement in statements:
            first = statement.bindings[0]
            if not statement.recursive and first.annotation is None:
                self.bind(first.name, self.value(first.value))
                continue
            group = self.assign(self.declared(statement))
            for index, binding in enumerate(statement.bindings):
                self.bind(binding.name, self.assign(f"uphold({group}[{index}])"))

    def declared(self, statement: Let) -> str:
        """An expression for the statement's `Declared` names."""
        if not statement.recursive:
            binding = statement.bindings[0]
            value = self.value(binding.value)
            annotation = binding.annotation and self.value(binding.annotation)
            return f"[declare({self.constant(binding)}, {value}, {annotation})]"
        with self.scoped():
            cells = [self.assign("Cell()") for _ in statement.bindings]
            self.cells.update(cells)
            for binding, cell in zip(statement.bindings, cells, strict=True):
                self.bind(binding.name, cell)
            for binding, cell in zip(statement.bindings, cells, strict=True):
                self.emit(f"{cell}.value = {self.value(binding.value)}")
            written = [each.annotation for each in statement.bindings if each.annotation]
            annotations = tree.ListOf(statement.span, written)
            types = self.closure([], annotations) if written else None
        mentioned = self.compiler.scopes.free(annotations)
        passes = 1 + any(binding.name in mentioned for binding in statement.bindings)
        return f"tie({self.constant(statement)}, {packed(cells)}, {types}, {passes})"


def _is_member(name: str) -> bool:
    return name != "_" and not tree.is_hidden(name)


def _is_control(node: Expr) -> bool:
    if isinstance(node, tree.Binary):
        return node.operator in ("&&", "||")
    if isinstance(node, tree.Apply):
        return not is_type_former(node)
    return isinstance(node, tree.If | tree.Match)


def _test_and_parts(pattern: tree.Pattern, subject: str, kind: str) -> tuple[str, list[str]]:
    """Whether a value of the class `kind` fits, and how to get at each of the pattern's names."""
    labels, width = pattern.labels, len(pattern.names)
    match pattern.kind:
        case "any":
            return f"{kind} is not Opaque", [""]
        case "nil":
            return f"{subject} is NIL", []
        case "cons":
            return f"{kind} is Cons", [".head", ".tail"]
        case "variant":
            return f"{kind} is Variant and {subject}.tag == {labels[0]!r}", [".payload"]
        case "tuple":
            test = f"{kind} is Tuple and len({subject}.items) == {width}"
            return test, [f".items[{index}]" for index in range(width)]
        case "record" | "exact":
            relation = ">=" if pattern.kind == "record" else "=="
            test = f"{kind} is Record and {subject}.fields.keys() {relation} {{*{labels!r}}}"
            return test, [f".fields[{label!r}]" for label in labels]
        case "int":
            return f"{kind} is int or {kind} is SymInt", []
        case "bool":
            return f"{kind} is bool or {kind} is SymBool", []
        case "unit":
            return f"{subject} is None", []
        case "string":
            return f"{kind} is Text", []
        case "fun":
            return f"isinstance({subject}, Function)", []
        case _:
            assert_never(pattern.kind)


def _at_most_so_many(node: tree.Match) -> list[tuple[tree.Pattern, Expr]]:
    """A long chain of `elif` is as deep to Python's compiler as nesting is."""
    if len(node.arms) <= _MOST_ARMS:
        return node.arms
    rest = tree.Match(node.span, tree.Name(node.subject.span, _REST), node.arms[_MOST_ARMS:])
    thunk = tree.Apply(node.span, tree.Lambda(node.span, ["_"], rest), [rest.subject])
    return [*node.arms[:_MOST_ARMS], (tree.Pattern(node.span, "any", [_REST], []), thunk)]
