"""Programs of several files, some of which are open and unsaved."""

import pytest
import pytest_asyncio
from editor_session import editor_session
from lsprotocol import types

pytestmark = pytest.mark.asyncio(loop_scope="module")

SOUND = "(* é *) let half (n : int | n >= 0) : { h : int | h >= 0 } = n / 2\n"
FAULTY = SOUND.replace("n / 2", "n - 1")
MAIN = 'let zero = 0\nlet Lib = import "lib.bjy"\nlet four : int = Lib.half 8\n'


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def editor():
    async with editor_session() as editor:
        yield editor


@pytest.fixture
def lib(tmp_path):
    (tmp_path / "lib.bjy").write_text(FAULTY, encoding="utf-8")
    return tmp_path / "lib.bjy"


async def test_an_error_in_an_imported_file_shows_there_and_at_the_import(editor, lib):
    editor.open(MAIN, lib.with_name("main.bjy"))
    [echo], [found] = await editor.diagnostics(1), await editor.diagnostics(1, lib)
    assert found.range.start.character == FAULTY.index("n - 1")
    assert (echo.range.start.line, echo.message[:14]) == (1, "in lib.bjy:1: ")
    assert echo.related_information[0].location == types.Location(lib.as_uri(), found.range)
    editor.close()
    await editor.diagnostics(0, lib)


async def test_an_importer_follows_the_unsaved_text_of_an_open_file(editor, lib):
    main = lib.with_name("main.bjy")
    editor.open(MAIN, main)
    await editor.diagnostics(1, main)
    editor.open(FAULTY, lib)
    editor.edit(SOUND)
    await editor.diagnostics(0, main)
    editor.close()
    await editor.diagnostics(1, main)


async def test_an_importer_follows_a_file_that_appears_on_disk(editor, lib):
    lib.unlink()
    editor.open(MAIN, lib.with_name("main.bjy"))
    assert (await editor.diagnostics(1))[0].code == "import"
    lib.write_text(SOUND, encoding="utf-8")
    made = types.FileEvent(lib.as_uri(), types.FileChangeType.Created)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([made]))
    await editor.diagnostics(0)


async def test_navigation_crosses_files(editor, lib):
    editor.open(MAIN, lib.with_name("main.bjy"))
    client, on_member, on_path = editor.client, types.Position(2, 22), types.Position(1, 20)
    for cursor, column in ((on_member, FAULTY.index("half")), (on_path, 0)):
        params = types.DefinitionParams(editor.document, cursor)
        found = await client.text_document_definition_async(params)
        assert (found.uri, found.range.start) == (lib.as_uri(), types.Position(0, column))
    hover = await client.text_document_hover_async(types.HoverParams(editor.document, on_member))
    assert "Lib.half (n : int | n >= 0)" in hover.contents.value
    params = types.CompletionParams(editor.document, on_member)
    assert [item.label for item in await client.text_document_completion_async(params)] == ["half"]
