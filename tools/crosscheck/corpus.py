"""The programs of a corpus: a folder of `.bjy` files, with or without a manifest."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bluejay.syntax.decode import decode


class Sample(NamedTuple):
    name: str
    text: str
    well_typed: bool = True
    group: str = ""
    wrap: bool = True
    failing: Sequence[str] = ()
    """The declarations that are known to be refuted."""


def read_corpus(folder: Path) -> list[Sample]:
    """With no `manifest.tsv` to say otherwise, every program is taken to be well-typed."""

    def text(path: Path) -> str:
        return decode(path.read_bytes()).text

    manifest = folder / "manifest.tsv"
    if not manifest.exists():
        paths = sorted(folder.rglob("*.bjy"))
        return [Sample(str(path.relative_to(folder)), text(path)) for path in paths]
    with manifest.open(encoding="utf-8") as file:
        return [
            Sample(
                row["path"],
                text(folder / row["path"]),
                row["truth"] == "well",
                row["group"],
                "--no-wrap" not in row["flags"],
            )
            for row in csv.DictReader(file, delimiter="\t")
        ]
