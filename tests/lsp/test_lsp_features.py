import pytest
import pytest_asyncio
from editor_session import ENDLESS, editor_session, until
from lsprotocol import types

pytestmark = pytest.mark.asyncio(loop_scope="module")

BROKEN = "let half (n : int | n > 0) : { h : int | h > 0 } = n / 2\n"
FIXED = BROKEN.replace("h > 0", "h >= 0")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def shared_editor():
    async with editor_session() as editor:
        yield editor


@pytest_asyncio.fixture(loop_scope="module")
async def editor(shared_editor):
    yield shared_editor
    shared_editor.close()


def corners(found):
    start, end = found.range.start, found.range.end
    return start.line, start.character, end.line, end.character


async def test_an_error_shows_its_call_and_goes_with_the_fix(editor):
    editor.open(BROKEN)
    (found,) = await editor.diagnostics(1)
    assert (found.code, found.severity) == ("wrong-type", types.DiagnosticSeverity.Error)
    assert corners(found) == (0, BROKEN.index("n / 2"), 0, len(BROKEN) - 1)
    rows = found.message.split("\n")
    assert {"call: half 1", "expected: { h : int | h > 0 }", "actual: 0"} <= set(rows)
    assert found.related_information[-1].location.range.start.character == BROKEN.index("{")
    editor.edit(FIXED)
    assert await editor.diagnostics(0) == []


async def test_a_syntax_error_has_its_hint(editor):
    editor.open("let f x =\r\n  match x with _ -> 1\r\nlet y = 2")
    (found,) = await editor.diagnostics(1)
    assert (found.code, corners(found)) == ("syntax", (2, 0, 2, 3))
    assert "needs an `end`" in found.message


async def test_verdicts_arrive_while_another_check_goes_on(editor):
    editor.open(ENDLESS + BROKEN + FIXED.replace("half", "halve"))
    await editor.diagnostics(1)
    await editor.verdict(3, "proved")
    verdicts = await editor.verdicts()
    assert (verdicts[1], verdicts[2]) == ("checking", "refuted")
    assert await until(lambda: editor.refreshes)


async def test_an_edit_cancels_the_check_and_keeps_the_worker(editor):
    editor.open(ENDLESS)
    await editor.verdict(1, "checking")
    workers = editor.server.children()
    editor.edit(BROKEN)
    await editor.diagnostics(1)
    assert editor.server.children() == workers


async def test_errors_that_an_edit_leaves_alone_move_with_their_lines(editor):
    editor.open(BROKEN + FIXED)
    await editor.diagnostics(1)
    editor.edit("\n" + BROKEN + BROKEN)
    assert [found.range.start.line for found in await editor.diagnostics(2)] == [1, 2]


async def test_no_verdict_outlives_its_text(editor):
    editor.open(FIXED)
    await editor.verdict(0, "proved")
    editor.edit(BROKEN)
    assert not (await editor.verdicts()).get(0, "").startswith("proved")


async def test_a_fix_clears_its_error_while_another_check_goes_on(editor):
    editor.open(ENDLESS + BROKEN)
    await editor.diagnostics(1)
    editor.edit(ENDLESS + FIXED)
    assert await editor.diagnostics(0) == []


async def test_a_displaced_document_is_checked_afterwards(editor):
    editor.open(BROKEN)
    first = editor.version
    editor.open(FIXED)
    await editor.verdict(0, "proved")
    assert await until(
        lambda: [n for n in editor.published if n.version == first and n.diagnostics]
    )


async def test_closing_clears_the_diagnostics(editor):
    editor.open(BROKEN)
    await editor.diagnostics(1)
    editor.close()
    await until(lambda: editor.published[-1].version is None)
    assert not editor.published[-1].diagnostics
    editor.open("")


def without_marks(marked):
    """The text, and the position of the cursor `@` and of the definition `^`, if there is one."""
    places = {}
    for mark, other in ("@^", "^@"):
        if mark in marked:
            lines = marked.replace(other, "").partition(mark)[0].split("\n")
            places[mark] = types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)
    return marked.replace("@", "").replace("^", ""), places["@"], places.get("^")


@pytest.mark.parametrize(
    "marked",
    [
        "let a = 1\nlet ^a = 2\nlet a = @a + 1",
        "let ^ab = 1\nlet c = ab@",
        "let rec f x = @g x\nand ^g x = f x",
        "let f (m : int) (^n : int) : int = m + @n",
        "let ^n = 1\nlet f (n : int) : t @n = n",
        "let f (dep ^n : int) : t @n = n",
        "let f (type a ^b) (x : @b) : a = x",
        "let f (^n : int | @n > 0) : int = n",
        "let t = { ^n : int | @n > 0 }",
        "let t = { int | fun ^n -> @n > 0 }",
        "let f = fun x ^y -> let z = x in @y",
        "let f x = match x with `A x -> x | h :: ^x -> @x end",
        "let t = mu ^t. `Next of @t",
        "let s = sig val a : type val ^t : type val x : @t end",
        "let M = struct let N = struct let ^x = 1 end end\nlet y = M.N.@x",
        "let f = let%bind ^x = a in @x",
        "let ^a = 1 in # note\nletd f (n : int) : int = n in f @a",
        "(* \f \u2028 *)\nlet (* \U0001f426 *) ^a = 1 let b = (* \U0001f426\u00e9 *) @a",
        "let ^a = 1\nlet b = @a\nlet c = (",
        "let c = )\nlet ^a = 1\nlet b = @a",
        "let f p = match p with (1, `A (^x, _)) -> @x | (_, x) -> x end",
        "let f p = match p with (1, `A (x, _)) -> x | (_, ^x) when @x > 0 -> x end",
        "let f (a, ^b) = a + @b",
        "let (a, ^b) = (1, 2)\nlet c = @b",
        "let f p = let { ^x; y } = p in { @x }",
        "let f x = x\nlet y = @x",
        "let a = 1 (* @a *)",
    ],
)
async def test_definition(editor, marked):
    text, cursor, expected = without_marks(marked)
    editor.open(text)
    params = types.DefinitionParams(editor.document, cursor)
    found = await editor.client.text_document_definition_async(params)
    assert (found and found.range.start) == expected


async def test_hover_has_the_declared_type_and_the_verdict(editor):
    async def hover(line, character):
        params = types.HoverParams(editor.document, types.Position(line, character))
        found = await editor.client.text_document_hover_async(params)
        return found and found.contents.value

    editor.open(BROKEN + "let (other : int) = half 8")
    await editor.verdict(0, "refuted")
    await editor.verdict(1, "proved")
    header = "half (n : int | n > 0) : { h : int | h > 0 }"
    assert await hover(0, 5) == await hover(1, 21) == f"````bluejay\n{header}\n````\n\nrefuted"
    assert (await hover(1, 6)).startswith("````bluejay\nother : int\n````\n\nproved")
    assert await hover(99, 99) is None


async def test_outline(editor):
    editor.open("let t = { a : int }\nlet M = struct let f x = x end\nlet n : int = 1")
    params = types.DocumentSymbolParams(editor.document)
    symbols = await editor.client.text_document_document_symbol_async(params)
    assert [(symbol.name, symbol.kind.name, symbol.detail) for symbol in symbols] == [
        ("t", "Interface", None),
        ("M", "Module", None),
        ("n", "Constant", "int"),
    ]
    assert [(member.name, member.kind.name) for member in symbols[1].children] == [
        ("f", "Function")
    ]


async def test_inlay_hints_stay_within_the_range_asked_for(editor):
    editor.open(FIXED + FIXED + FIXED)
    await editor.verdict(2, "proved")
    shown = types.Range(types.Position(1, 0), types.Position(2, 0))
    params = types.InlayHintParams(editor.document, shown)
    hints = await editor.client.text_document_inlay_hint_async(params)
    assert [hint.position.line for hint in hints] == [1]


async def test_members_have_verdicts_and_a_plain_definition_is_not_called_proved(editor):
    editor.open("let two = 2\nlet M = struct\n  let a : int = two\n  let b : bool = two\nend")
    await editor.verdict(1, "refuted")
    assert await editor.verdicts() == {
        0: "no claim",
        1: "refuted",
        2: "proved (all paths)",
        3: "refuted",
    }


async def test_a_warning_goes_when_an_edit_elsewhere_removes_its_cause(editor):
    helper = "let twice n = 2 * n\n"
    editor.open(helper)
    await editor.diagnostics(1)
    editor.edit(helper + "let four : int = twice 2")
    assert await editor.diagnostics(0) == []
    editor.edit(helper)
    assert (await editor.diagnostics(1))[0].code == "unreached-function"


async def test_intact_declarations_are_checked_around_syntax_errors(editor):
    editor.open("let a = )\n" + BROKEN + "let b = ]\nlet c : int = a\n" + FIXED)
    assert [found.code for found in await editor.diagnostics(3)] == ["syntax"] * 2 + ["wrong-type"]
    await editor.verdict(4, "proved")
    assert sorted(await editor.verdicts()) == [1, 4]


@pytest.mark.parametrize(
    ("marked", "offered", "withheld"),
    [
        ("let n = List.@", "fold_left", "init_from"),
        ("let n = String.le@ x", "length", "String"),
        ("let List = struct let own = 1 end\nlet n = List.@", "own", "map"),
        ("let (a, b) = (1, 2)\nlet f x = @x\nlet later = 1", "x", "later"),
        ("let (a, b) = (1, 2)\nlet f = (@", "b", "(a, b)"),
        ("let f = (@", "Option", "map"),
    ],
)
async def test_completion(editor, marked, offered, withheld):
    text, cursor, _ = without_marks(marked)
    editor.open(text)
    params = types.CompletionParams(editor.document, cursor)
    labels = [item.label for item in await editor.client.text_document_completion_async(params)]
    assert offered in labels
    assert withheld not in labels


async def hover_at(editor, marked):
    text, cursor, _ = without_marks(marked)
    editor.open(text)
    found = await editor.client.text_document_hover_async(
        types.HoverParams(editor.document, cursor)
    )
    return found.contents.value


async def test_hover_describes_a_library_function(editor):
    shown = await hover_at(editor, "let n = List.h@d [1]")
    assert shown.startswith("````bluejay\nList.hd l\n````\n\nThe first item.")


async def test_a_string_in_a_hover_cannot_end_its_code_block(editor):
    shown = await hover_at(editor, 'let @s : { s : string | s <> "`````\x1b" } = "a"')
    assert shown.startswith('``````bluejay\ns : { s : string | s <> "`````\\x1b" }\n``````')
