import signal
import sys

import pytest
from editor_session import COMMAND, ENDLESS, editor_session, is_gone, until
from lsprotocol import types

WRONG = "let yes : bool = 1"


@pytest.mark.parametrize(("encoding", "width"), [("utf-8", 6), ("utf-16", 3), ("utf-32", 2)])
async def test_positions_count_the_agreed_units(encoding, width):
    general = types.GeneralClientCapabilities(position_encodings=[encoding])
    async with editor_session(types.ClientCapabilities(general=general)) as editor:
        editor.open("(*\u00e9\U0001f426*)" + WRONG)
        (found,) = await editor.diagnostics(1)
        assert found.range.start.character == 4 + width + WRONG.index("1")
        params = types.DocumentSymbolParams(editor.document)
        (symbol,) = await editor.client.text_document_document_symbol_async(params)
        assert symbol.location.range.start.character == 4 + width + WRONG.index("yes")


async def test_settings_apply_and_a_bad_one_is_named():
    async with editor_session(settings={"timeout": 0.3, "wrap": "no"}) as editor:
        editor.open(ENDLESS)
        assert await editor.verdict(1, "inconclusive: ")
        assert "`wrap`" in editor.warnings[0]


async def test_a_worker_that_dies_is_replaced():
    async with editor_session() as editor:
        editor.open(ENDLESS)
        await editor.verdict(1, "checking")
        editor.server.children()[0].kill()
        assert await editor.verdict(1, "inconclusive") == "inconclusive: its worker died"
        editor.edit(WRONG)
        await editor.diagnostics(1)


async def test_a_worker_that_hangs_is_replaced():
    async with editor_session() as editor:
        editor.open(ENDLESS)
        await editor.verdict(1, "checking")
        (worker,) = editor.server.children()
        worker.suspend()
        editor.edit(WRONG)
        await editor.diagnostics(1)
        assert is_gone(worker)


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT", "shutdown"])
async def test_no_child_outlives_the_server(ending):
    cubes = "let f (a : int) (b : int) (c : int) : unit = assert (a*a*a + b*b*b + c*c*c <> 114)"
    async with editor_session() as editor:
        editor.open(cubes)
        await until(lambda: len(editor.server.children(recursive=True)) == 2)
        family = [editor.server, *editor.server.children(recursive=True)]
        if ending != "shutdown":
            editor.server.send_signal(getattr(signal, ending))
            await editor.client._server.wait()
    assert await until(lambda: all(map(is_gone, family)))


async def test_python_files_in_the_workspace_are_not_imported(tmp_path):
    (tmp_path / "pickle.py").write_text("raise SystemExit(9)")
    command = [sys.executable, "-P", *COMMAND[1:]]
    async with editor_session(cwd=tmp_path, command=command) as editor:
        editor.open(WRONG)
        assert (await editor.diagnostics(1))[0].code == "wrong-type"
