"""What each form of the tree does."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bluejay.syntax import tree
from bluejay.syntax.surface import Nested
from tools.crosscheck.reference import operators, types
from tools.crosscheck.reference.code import Environment, TypeCode, structure_of
from tools.crosscheck.reference.combined import Subtype, Union
from tools.crosscheck.reference.functions import Arrow
from tools.crosscheck.reference.patterns import bindings
from tools.crosscheck.reference.run import INTEGERS, Discard, Error, Forbidden, Run
from tools.crosscheck.reference.values import (
    Builtin,
    Function,
    Module,
    Opaque,
    Record,
    Tuple,
    Type,
    Value,
    Variant,
    apply,
    as_boolean,
    check,
    generate,
    require,
    wrap,
)

Arm = tuple[tree.Pattern | Nested, tree.Expr | None, tree.Expr]
"""A pattern, its guard, and its body."""

_CONSTANTS = {
    "int": types.INT,
    "bool": types.BOOL,
    "unit": types.UNIT,
    "top": types.TOP,
    "bottom": types.BOTTOM,
    "type": types.TYPE,
    "list": Builtin(types.ListType),
    "singletype": Builtin(types.Singleton),
    "string": types.STRING,
    "char": types.CHAR,
    "subtype": Builtin(Subtype),
    "%to_list": Builtin(operators.to_list),
    "%of_list": Builtin(operators.of_list),
    "%compare": Builtin(lambda left: Builtin(lambda right: operators.compare(left, right))),
}


@dataclass(eq=False)
class Closure(Function):
    parameters: Sequence[str]
    body: tree.Expr
    environment: Environment

    def call(self, run, argument):
        first, *rest = self.parameters
        inner = {**self.environment, first: argument}
        return Closure(rest, self.body, inner) if rest else evaluate(run, self.body, inner)

    def structure(self, run):
        return structure_of(self.parameters, self.body, self.environment)


def evaluate(run: Run, node: tree.Expr, environment: Environment) -> Value:
    run.spend()
    if written := run.nested_matches.get(node):
        arms = [(arm.head.pattern, arm.guard, arm.body) for arm in written.arms]
        return _match(run, written.subject, arms, environment)
    match node:
        case tree.Name():
            require(node.name in environment, "a name is not bound")
            return environment[node.name]
        case tree.Literal() | tree.StringLiteral():
            return node.value
        case tree.Keyword():
            return _CONSTANTS.get(node.word) or _keyword(run, node.word)
        case tree.Apply():
            value = evaluate(run, node.function, environment)
            for argument in node.arguments:
                value = apply(run, value, evaluate(run, argument, environment))
            return value
        case tree.Binary():
            left = evaluate(run, node.left, environment)
            if node.operator == "||" and isinstance(left, Type):
                return Union([left, evaluate(run, node.right, environment)])
            if node.operator in ("&&", "||"):
                settles = as_boolean(left) == (node.operator == "||")
                return left if settles else as_boolean(evaluate(run, node.right, environment))
            return operators.binary(node, left, evaluate(run, node.right, environment))
        case tree.Lambda():
            return Closure(node.parameters, node.body, environment)
        case tree.If():
            holds = as_boolean(evaluate(run, node.condition, environment))
            return evaluate(run, node.then if holds else node.otherwise, environment)
        case tree.Block():
            for statement in node.statements:
                environment = execute(run, statement, environment)
            return evaluate(run, node.body, environment)
        case tree.Match():
            arms = [(pattern, None, body) for pattern, body in node.arms]
            return _match(run, node.subject, arms, environment)
        case tree.Unary():
            return operators.unary(node.operator, evaluate(run, node.operand, environment))
        case tree.ListOf():
            return tuple([evaluate(run, item, environment) for item in node.items])
        case tree.TupleOf():
            return Tuple(tuple([evaluate(run, item, environment) for item in node.items]))
        case tree.Update():
            subject = evaluate(run, node.subject, environment)
            changes = {label: evaluate(run, part, environment) for label, part in node.parts}
            require(type(subject) is Record, "only a record can be updated")
            require(changes.keys() <= subject.fields.keys(), "a field is missing")
            return Record(subject.fields | changes)
        case tree.Construct():
            return Variant(node.tag, evaluate(run, node.payload, environment))
        case tree.Project():
            subject = evaluate(run, node.subject, environment)
            require(type(subject) in (Record, Module), "only a record or a module has fields")
            require(node.field in subject.fields, "a field is missing")
            return subject.fields[node.field]
        case tree.Labelled():
            return _labelled(run, node, environment)
        case tree.Struct():
            for statement in node.statements:
                environment = execute(run, statement, environment)
            names = [binding.name for each in node.statements for binding in each.bindings]
            members = [name for name in names if name != "_" and not tree.is_hidden(name)]
            return Module({name: environment[name] for name in members})
        case tree.Arrow():
            codomain = TypeCode([node.parameter or "_"], node.codomain, environment, evaluate)
            return Arrow(evaluate(run, node.domain, environment), codomain, node.deterministic)
        case tree.Refine():
            base = evaluate(run, node.base, environment)
            return types.Refinement(base, evaluate(run, node.predicate, environment))
        case tree.Mu():
            body = TypeCode([node.name, *node.parameters], node.body, environment, evaluate)
            arity = len(node.parameters)
            return types.Family(body, arity) if arity else types.Recursive(body)
    raise TypeError(node)


def execute(
    run: Run, statement: tree.Let, environment: Environment, only: tree.Binding | None = None
) -> Environment:
    """The environment after a statement. Given `only`, the rest of its group goes unchecked."""
    if statement.recursive:
        return _execute_recursive(run, statement.bindings, environment, only)
    (binding,) = statement.bindings
    value = evaluate(run, binding.value, environment)
    if binding.annotation is not None:
        claimed = evaluate(run, binding.annotation, environment)
        run.optionally(lambda: check(run, claimed, value))
        value = wrap(run, claimed, value) if run.wraps else value
    return {**environment, binding.name: value}


def _execute_recursive(
    run: Run, group: list[tree.Binding], outer: Environment, only: tree.Binding | None
) -> Environment:
    environment = dict(outer)
    functions = {each: evaluate(run, each.value, environment) for each in group}
    environment.update({each.name: function for each, function in functions.items()})
    # The types are to see the wrapped functions, which need the types: so they are made twice.
    for _ in range(2):
        claims = {b: evaluate(run, b.annotation, environment) for b in group if b.annotation}
        if run.wraps:
            environment.update({b.name: wrap(run, claims[b], functions[b]) for b in claims})
    for each in claims:
        if only in (None, each):
            run.optionally(lambda each=each: check(run, claims[each], functions[each]))
    return environment


def _keyword(run: Run, word: str) -> Value:
    match word:
        case "input":
            require(run.forbidden is Forbidden.NOTHING, "`input` is read where it is forbidden")
            return run.draw(INTEGERS)
        case "abstract":
            return generate(run, types.TYPE)
        case "ERROR":
            raise Error("`ERROR` is reached")
        case "mzero":
            raise Discard
    assert word.startswith("'"), word
    return run.type_variables.setdefault(word, types.Abstract())


def _labelled(run: Run, node: tree.Labelled, environment: Environment) -> Value:
    parts = {}
    if node.kind == "sig":
        for label, part in node.parts:
            parts[label] = TypeCode(list(parts), part, environment, evaluate)
        return types.Signature(parts)
    for label, part in node.parts:
        parts.setdefault(label, evaluate(run, part, environment))
    kinds = {"record": Record, "record type": types.RecordType, "variant type": types.VariantType}
    return kinds[node.kind](parts)


def _match(run: Run, subject: tree.Expr, arms: Iterable[Arm], environment: Environment) -> Value:
    value = evaluate(run, subject, environment)
    require(type(value) is not Opaque, "an opaque value is matched")
    for pattern, guard, body in arms:
        bound = bindings(pattern, value)
        if bound is None:
            continue
        if guard is None or as_boolean(evaluate(run, guard, environment | bound)):
            return evaluate(run, body, environment | bound)
    raise Error("no pattern matches")
