"""The names that may come at the cursor: those in scope, or after a dot a module's members."""

from __future__ import annotations

import re
from collections.abc import Iterable

from lsprotocol import types

from bluejay.loader import library
from bluejay.lsp.document import Document
from bluejay.lsp.imports import imported_program
from bluejay.lsp.navigation import Binder
from bluejay.syntax import tree
from bluejay.syntax.dialects import CURRENT, LIBRARY_MODULES

_MODULE_BEFORE_CURSOR = re.compile(r"(?<![\w'.])([^\W\d][\w']*)\.[\w']*$")
_LONGEST_LOOK_BACK = 200
_Kind = types.CompletionItemKind


def completions(document: Document, position: types.Position) -> list[types.CompletionItem]:
    """The text at the cursor is seldom a program yet, so the module is read from the text."""
    offset = document.positions.offset(position)
    before = document.source.text[max(0, offset - _LONGEST_LOOK_BACK) : offset]
    scope = document.navigator.scope_at(offset)
    has_library = document.navigator.program.dialect == CURRENT
    modules = [name for name in LIBRARY_MODULES if has_library and name not in scope]
    if (qualified := _MODULE_BEFORE_CURSOR.search(before)) is None:
        if before.endswith("."):
            return []
        return [*_items(scope), *(_module_item(name) for name in modules)]
    if qualified[1] in modules:
        return [_entry_item(each) for each in library.entries() if each.module == qualified[1]]
    binder = scope.get(qualified[1])
    statements = _statements_of(document, binder) if binder else []
    return _items(each.name for let in statements for each in let.bindings)


def _statements_of(document: Document, module: Binder) -> list[tree.Let]:
    if module.imported is not None:
        program = imported_program(document, module.imported)
        return program.statements if program else []
    value = module.binding and module.binding.value
    return value.statements if isinstance(value, tree.Struct) else []


def _items(names: Iterable[str]) -> list[types.CompletionItem]:
    usable = [name for name in dict.fromkeys(names) if name != "_" and not tree.is_hidden(name)]
    return [types.CompletionItem(name, kind=_Kind.Variable) for name in usable]


def _module_item(name: str) -> types.CompletionItem:
    return types.CompletionItem(name, kind=_Kind.Module, documentation=library.summary(name))


def _entry_item(entry: library.Entry) -> types.CompletionItem:
    kind = _Kind.Function if entry.parameters else _Kind.Constant
    return types.CompletionItem(entry.name, kind=kind, detail=entry.usage, documentation=entry.doc)
