"""The rules of the protocol that pygls leaves out: every request is answered, if with an error."""

from __future__ import annotations

from enum import Enum
from typing import TYPE_CHECKING, Any, NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol, default_converter

if TYPE_CHECKING:
    from cattrs import Converter


class _Refused(NamedTuple):
    """A message that is not acted on. If it has an `id`, it is answered with the error."""

    id: int | str | None
    code: types.ErrorCodes
    why: str


def tolerant_converter() -> Converter:
    """A later version of the protocol may add to any enumeration, so unknown values pass."""

    def member_or_value(value: object, kind: type[Enum]) -> object:
        return next((member for member in kind if member.value == value), value)

    converter: Converter = default_converter()  # type: ignore[no-untyped-call]
    for kind in vars(types).values():
        if isinstance(kind, type) and issubclass(kind, Enum):
            converter.register_structure_hook(kind, member_or_value)
    return converter


class StrictProtocol(LanguageServerProtocol):
    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls calls this on every JSON object, so the work is left to `handle_message`."""
        return data

    def handle_message(self, message: Any) -> None:
        admitted = self._admit(message)
        if not isinstance(admitted, _Refused):
            super().handle_message(admitted)
        elif admitted.id is not None:
            self.send_error(admitted.id, admitted.code, admitted.why)

    def send_error(self, request: int | str | None, code: types.ErrorCodes, why: str) -> None:
        error = {"code": code.value, "message": why}
        self._send_data({"jsonrpc": self.VERSION, "id": request, "error": error})

    def _admit(self, data: Any) -> Any:
        codes = types.ErrorCodes
        if not isinstance(data, dict):
            return _Refused(None, codes.InvalidRequest, "a message must be an object")
        if "method" not in data and ("result" in data or "error" in data):
            return super().structure_message(data)
        request, method = data.get("id"), data.get("method")
        if data.get("jsonrpc") != self.VERSION or not isinstance(method, str):
            return _Refused(request, codes.InvalidRequest, "this is not a JSON-RPC 2.0 request")
        if method != types.EXIT and (untimely := self._untimely(method)):
            return _Refused(request, *untimely)
        is_served = method in self.fm.features or method in self.fm.builtin_features
        if not is_served and method != types.CANCEL_REQUEST:
            return _Refused(request, codes.MethodNotFound, f"`{method}` is not supported")
        if method in (types.SHUTDOWN, types.EXIT):
            data.pop("params", None)  # They take none, but some editors send `{}`.
        try:
            return super().structure_message(data)
        except JsonRpcException:
            return _Refused(request, codes.InvalidParams, f"invalid parameters for `{method}`")

    def _untimely(self, method: str) -> tuple[types.ErrorCodes, str] | None:
        is_initialized = self._workspace is not None
        if self._shutdown:
            return types.ErrorCodes.InvalidRequest, "the server has been shut down"
        if is_initialized and method == types.INITIALIZE:
            return types.ErrorCodes.InvalidRequest, "the server is initialized already"
        if not is_initialized and method != types.INITIALIZE:
            return types.ErrorCodes.ServerNotInitialized, "`initialize` must come first"
        return None
