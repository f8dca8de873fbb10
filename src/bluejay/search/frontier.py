"""The turns that a concolic search has not taken yet, and the order in which it takes them."""

from __future__ import annotations

from collections.abc import Hashable
from heapq import heapify, heappop, heappush, nsmallest
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bluejay.search.symbolic import Symbolic

_MOST_WEIGHT = 1_000_000
"""Targets, plus the choices and events of the runs that they keep alive."""


class Target:
    """Follow `run` up to its event at `position`, then take `option`."""

    __slots__ = ("cost", "option", "position", "run")

    def __init__(self, run: Symbolic | None, position: int, option: int, cost: float) -> None:
        self.run = run
        self.position = position
        self.option = option
        self.cost = cost


_Entry = tuple[float, int, Target]


class Frontier:
    """Gives in turn the cheapest target of all, and the cheapest at the least visited place."""

    def __init__(self) -> None:
        self.pruned = False
        self._waiting: dict[int, _Entry] = {}
        self._cheapest: list[_Entry] = []
        self._by_place: dict[Hashable, list[_Entry]] = {}
        self._rarest: list[tuple[int, int, Hashable]] = []
        self._visits: dict[Hashable, int] = {}
        self._serial = 0
        self._turn = 0
        self._weight = 0

    def __len__(self) -> int:
        return len(self._waiting)

    def add(self, run: Symbolic, start: int, cost: float) -> None:
        """Adds the turns that a run did not take, from its event at `start` on."""
        events = run.events
        for position in range(start, len(events)):
            event = events[position]
            taken = (event.place, event.taken)
            self._visits[taken] = self._visits.get(taken, 0) + 1
            for option in event.others:
                self._push(Target(run, position, option, cost + 1), (event.place, option))
        if start < len(events):
            self._weight += 2 * len(events) + len(run.choices)
            if self._weight > _MOST_WEIGHT:
                self._shed()

    def pop(self) -> Target:
        self._turn += 1
        while True:
            entry = heappop(self._cheapest) if self._turn % 2 else self._pop_rarest()
            if self._waiting.pop(entry[1], None):
                target = entry[2]
                taken = Target(target.run, target.position, target.option, target.cost)
                # The other queue still holds it, and must not keep its run alive.
                target.run = None
                return taken

    def _push(self, target: Target, place: Hashable) -> None:
        self._serial += 1
        self._weight += 1
        entry = self._waiting[self._serial] = (target.cost, self._serial, target)
        heappush(self._cheapest, entry)
        queue = self._by_place.setdefault(place, [])
        if not queue:
            heappush(self._rarest, (self._visits.get(place, 0), self._serial, place))
        heappush(queue, entry)

    def _pop_rarest(self) -> _Entry:
        while True:
            visits, serial, place = heappop(self._rarest)
            current = self._visits.get(place, 0)
            if visits < current:
                heappush(self._rarest, (current, serial, place))
                continue
            queue = self._by_place[place]
            entry = heappop(queue)
            if entry[1] in self._waiting:
                self._visits[place] = current + 1
            if queue:
                heappush(self._rarest, (self._visits.get(place, 0), entry[1], place))
            return entry

    def _shed(self) -> None:
        """Forgets the targets already taken, then the dearest until half the room is free."""
        kept: dict[int, _Entry] = {}
        runs: set[Symbolic] = set()
        self._weight = 0
        for entry in nsmallest(len(self._waiting), self._waiting.values()):
            run = entry[2].run
            assert run is not None
            if self._weight > _MOST_WEIGHT // 2:
                self.pruned = True
                break
            self._weight += 1 if run in runs else 1 + 2 * len(run.events) + len(run.choices)
            runs.add(run)
            kept[entry[1]] = entry
        self._waiting, self._cheapest, self._rarest = kept, list(kept.values()), []
        for place, queue in self._by_place.items():
            queue[:] = [entry for entry in queue if entry[1] in kept]
            heapify(queue)
            if queue:
                heappush(self._rarest, (self._visits.get(place, 0), queue[0][1], place))
