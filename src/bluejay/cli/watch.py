"""`bluejay check --watch`: checks again whenever a program is saved, until interrupted."""

from __future__ import annotations

import contextlib
import os
import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NoReturn

import watchfiles

from bluejay.checker.cache import Cache
from bluejay.cli.check import check_files, reporter_for
from bluejay.cli.commands import Arguments
from bluejay.cli.paths import find_programs, is_program
from bluejay.cli.status import UsageError
from bluejay.cli.terminal import Terminal
from bluejay.workers.file_check import FileCheck

_SECONDS_BETWEEN_POLLS = 0.05
_CLEAR_SCREEN = "\x1b[H\x1b[2J"


class _Outdated(Exception):
    """A file was saved while the check ran."""


def watch(arguments: Arguments, terminal: Terminal) -> int:
    watcher = _Watcher(arguments.paths)
    files: list[FileCheck] = []
    while True:
        if terminal.out.is_interactive and arguments.format == "text":
            terminal.out.write(_CLEAR_SCREEN)
        files = _successors(files, arguments.paths)
        with contextlib.suppress(_Outdated):
            reporter = reporter_for(arguments, terminal)
            reporter.on_tick = partial(watcher.raise_if_changed, files)
            exit_status = check_files(files, arguments, reporter)
            if terminal.out.closed:
                return exit_status
            watcher.follow_imports(files)
            terminal.err.write("\nWatching for changes. Press Ctrl-C to stop.\n")
            watcher.wait(files)
        watcher.let_writes_end()


def _successors(files: Sequence[FileCheck], paths: Sequence[str]) -> list[FileCheck]:
    """The files to check now, each with what its earlier checks have left."""
    earlier = {file.path: file for file in files}
    caches = {file.path: file.cache for file in files if not file.fault}
    return [
        FileCheck(path, read, earlier.get(path), caches.get(path) or Cache())
        for path, read in find_programs(paths)
    ]


class _Watcher:
    """Watches a file through its folder, since many editors save by replacing the file."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._folders = {os.path.realpath(path) for path in paths if os.path.isdir(path)}
        self._files = {os.path.realpath(path) for path in paths} - self._folders
        parents = {os.path.dirname(path) for path in self._files}
        for parent in parents:
            if not os.path.isdir(parent):
                raise UsageError(f"cannot watch {parent}: there is no such folder")
        self._watched = parents
        """The folders that are watched for the sake of single files."""
        self._streams = [
            self._changes_in(folders, recursive=recursive)
            for folders, recursive in ((self._folders, True), (parents, False))
            if folders
        ]
        self._imported: set[str] = set()
        self._last_poll = 0.0
        try:
            self._poll()  # Starts the watch, so that a save during the first check is not missed.
        except OSError as error:
            raise UsageError(f"cannot watch for changes: {error}") from error

    def raise_if_changed(self, files: Sequence[FileCheck]) -> None:
        if time.monotonic() - self._last_poll >= _SECONDS_BETWEEN_POLLS:
            self.follow_imports(files)
            if self._poll():
                raise _Outdated

    def wait(self, files: Sequence[FileCheck]) -> NoReturn:
        while True:
            self.raise_if_changed(files)
            time.sleep(_SECONDS_BETWEEN_POLLS)

    def let_writes_end(self) -> None:
        time.sleep(_SECONDS_BETWEEN_POLLS)
        self._poll()

    def follow_imports(self, files: Sequence[FileCheck]) -> None:
        """A file that is missing is watched too, since it may yet be written."""
        imported = {path for file in files for path in file.imports}
        paths = set(map(os.path.realpath, imported - self._imported))
        self._imported.update(imported)
        self._files |= paths
        folders = set(filter(os.path.isdir, map(os.path.dirname, paths))) - self._watched
        if folders:
            self._watched |= folders
            self._streams.append(self._changes_in(folders, recursive=False))
            next(self._streams[-1])  # Starts the watch.

    def _poll(self) -> bool:
        changes = [next(stream) for stream in self._streams]
        self._last_poll = time.monotonic()
        return any(changes)

    def _changes_in(self, folders: set[str], *, recursive: bool) -> Iterator[object]:
        return watchfiles.watch(
            *folders,
            watch_filter=lambda _, path: path in self._files or (recursive and _matters(path)),
            recursive=recursive,
            step=1,
            rust_timeout=1,
            yield_on_timeout=True,
            ignore_permission_denied=True,
        )


def _matters(path: str) -> bool:
    return is_program(os.path.basename(path))
