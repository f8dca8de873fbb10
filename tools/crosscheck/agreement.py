"""Runs several engines on one program, and says where they contradict each other."""

from __future__ import annotations

import traceback
from collections.abc import Sequence
from dataclasses import dataclass, field

from bluejay.checker.options import Options
from bluejay.checker.paper_engine import PARAMETRICITY_HINT
from bluejay.checker.session import check_source
from bluejay.results import FileResult

_PRELUDE_SECONDS = 0.12
"""Time for the paper's engine to compile its prelude, given when there is a verdict to dispute."""


@dataclass
class Comparison:
    results: dict[str, FileResult] = field(default_factory=dict)
    crashes: list[str] = field(default_factory=list)

    def run(self, text: str, engines: Sequence[str], options: Options) -> Comparison:
        for engine in engines:
            timeout = options.timeout
            if engine == "paper" and (self.saying("proved") or self.saying("refuted")):
                timeout += _PRELUDE_SECONDS
            try:
                settings = options._replace(engine=engine, timeout=timeout)
                self.results[engine] = check_source(text, engine, settings)
            except Exception:  # noqa: BLE001 - a crash is a finding, and the hunt goes on
                self.crashes.append(f"{engine} crashed:\n{traceback.format_exc(limit=-6)}")
        return self

    def saying(self, verdict: str) -> list[str]:
        return [engine for engine, result in self.results.items() if result.verdict == verdict]

    def faults(self) -> list[str]:
        """Crashes, and each case of proved against refuted.

        The paper's engine blames the declaration that was running, which need not be the one
        that broke its promise first. So it is compared on the whole program alone.
        """
        faults = list(self.crashes)
        refuters = [engine for engine in self.saying("refuted") if not self._known_alarm(engine)]
        faults += _contradiction("the program", self.saying("proved"), refuters)
        native = {name: result for name, result in self.results.items() if name != "paper"}
        if not faults:
            for same in zip(*(result.declarations for result in native.values()), strict=True):
                verdicts = dict(zip(native, (found.verdict for found in same), strict=True))
                provers = [engine for engine in native if verdicts[engine] == "proved"]
                refuters = [engine for engine in native if verdicts[engine] == "refuted"]
                faults += _contradiction(f"`{same[0].name}`", provers, refuters)
        return faults

    def _known_alarm(self, engine: str) -> bool:
        return any(found.hint == PARAMETRICITY_HINT for found in self.results[engine].diagnostics)


def _contradiction(subject: str, provers: list[str], refuters: list[str]) -> list[str]:
    if not (provers and refuters):
        return []
    return [f"{subject} is proved by {', '.join(provers)} and refuted by {', '.join(refuters)}"]
