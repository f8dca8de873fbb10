"""What the protocol demands of a server, tested with messages that no client library would send."""

import json
import re
import subprocess

import pytest
from editor_session import COMMAND, ENDLESS

INITIALIZE = {"id": "start", "method": "initialize", "params": {"capabilities": {}}}
DOCUMENT = {"uri": "untitled:a", "languageId": "bluejay", "version": 1, "text": ENDLESS}
OPEN = {"method": "textDocument/didOpen", "params": {"textDocument": DOCUMENT}}


def converse(*messages):
    """The exit status, and the answers by their ids. A string is sent as it is."""
    bodies = [m if isinstance(m, str) else json.dumps({"jsonrpc": "2.0", **m}) for m in messages]
    stream = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies)
    ended = subprocess.run(
        COMMAND, input=stream.encode(), capture_output=True, timeout=40, check=False
    )
    replies = map(
        json.loads, re.split(rb"Content-Length: .*?\r\n\r\n", ended.stdout, flags=re.S)[1:]
    )
    return ended, {reply["id"]: reply for reply in replies if "method" not in reply}


def hints(name, **params):
    return {"id": name, "method": "textDocument/inlayHint", "params": params}


def test_every_request_that_is_refused_gets_the_error_that_the_protocol_names():
    everything = {"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}}
    valid = {"textDocument": {"uri": "untitled:a"}, "range": everything}
    _, answers = converse(
        hints("early", **valid),
        OPEN,
        INITIALIZE,
        {**INITIALIZE, "id": "again"},
        hints("never opened", **valid),
        hints("no range", textDocument={"uri": "untitled:a"}),
        hints("negative", **{**valid, "range": {**everything, "start": {"line": -1}}}),
        {"id": "no params", "method": "textDocument/hover"},
        {"id": "unknown", "method": "textDocument/somethingNew"},
        {"id": "no method"},
        "{not json",
        {"id": "stop", "method": "shutdown", "params": {}},
        hints("late", **valid),
    )
    assert {name: answer.get("error", {}).get("code") for name, answer in answers.items()} == {
        "early": -32002,
        "start": None,
        "again": -32600,
        "never opened": None,
        "no range": -32602,
        "negative": -32602,
        "no params": -32602,
        "unknown": -32601,
        "no method": -32600,
        None: -32700,
        "stop": None,
        "late": -32600,
    }
    assert answers["never opened"]["result"] is None


def test_values_from_a_later_version_of_the_protocol_are_passed_over():
    kinds = {"symbolKind": {"valueSet": [1, 27]}, "tagSupport": {"valueSet": [9]}}
    capabilities = {
        "workspace": {"symbol": kinds, "workspaceEdit": {"failureHandling": "new"}},
        "textDocument": {"documentSymbol": kinds, "hover": {"contentFormat": ["html"]}},
    }
    _, answers = converse({**INITIALIZE, "params": {"capabilities": capabilities, "trace": "new"}})
    assert answers["start"]["result"]["capabilities"]["hoverProvider"]


@pytest.mark.parametrize(("methods", "status"), [([], 0), (["exit"], 1), (["shutdown", "exit"], 0)])
def test_exit_status(methods, status):
    last = [{"method": name} | ({} if name == "exit" else {"id": 1}) for name in methods]
    ended, answers = converse(INITIALIZE, OPEN, *last)
    assert (ended.returncode, ended.stderr) == (status, b"")
    assert "result" in answers["start"]
