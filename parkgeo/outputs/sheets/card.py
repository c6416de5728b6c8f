"""What a beat card says beyond its loops: the way there, the break and the busy blocks."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from parkgeo.outputs.sheets import wording
from parkgeo.outputs.sheets.atlas import Atlas, Guide
from parkgeo.outputs.sheets.days import Sheet, Stint
from parkgeo.outputs.sheets.directions import directions

_MOST_BUSY = 5
_BLOCKS_TO_ONE_BUSY = 4
_MOST_STREETS_THERE = 4


@dataclass(frozen=True)
class Card:
    beat: Any
    """Its row of `beats`."""
    sheet: Sheet
    guide: Guide
    busy: list[Any]
    """A visit to each busy block, in the order of the loop."""
    streets_there: list[str]
    """The longest on the way from the depot, in order."""

    @property
    def rest(self) -> tuple[Stint, str] | None:
        """The break, and where it is taken."""
        stints = self.sheet.stints
        for index, stint in enumerate(stints):
            if not stint.tour:
                after = [visit for later in stints[index:] for visit in later.visits]
                return stint, self.at(after[0]) if index and after else "the depot"
        return None

    @property
    def lulls(self) -> list[str]:
        """The times around loops that have nothing to check."""
        return [
            f"{before.end}–{after.visits[0].time}"
            for before, after in pairwise(self.sheet.checking)
            if after.tour.tour > before.tour.tour + 1
        ]

    @property
    def has_later_starts(self) -> bool:
        return any(self.step(stint.visits[0]) > 1 for stint in self.sheet.checking[1:])

    @property
    def headway_min(self) -> float:
        """From the start of one loop to that of the next."""
        return float(np.median(np.diff([stint.start_h for stint in self.sheet.tours])) * 60)

    def step(self, visit: Any) -> int:
        return self.guide.told.step_of(visit).number

    def at(self, visit: Any) -> str:
        return f"step {self.step(visit)}, {wording.place(visit)}"


def beat_card(atlas: Atlas, beat: Any, sheet: Sheet) -> Card:
    visits = {visit.block_id: visit for stint in sheet.tours for visit in stint.visits}
    busy = _busy([atlas.ground.blocks[block_id] for block_id in visits])
    guide = atlas.beat(tuple(sorted(sheet.by_route)), busy)
    in_order = sorted(map(visits.get, busy), key=lambda visit: guide.told.step_of(visit).number)
    return Card(beat, sheet, guide, in_order, _streets_there(atlas, sheet.tours[0]))


def _busy(blocks: list[Any]) -> tuple[Any, ...]:
    """The ids of those that are expected to give the most tickets."""
    tickets = {b.block_id: b.spaces * b.violation * b.frequency for b in blocks}
    ranked = sorted(sorted(tickets), key=lambda block_id: -tickets[block_id])
    most = ranked[: min(len(blocks) // _BLOCKS_TO_ONE_BUSY, _MOST_BUSY)]
    return tuple(block_id for block_id in most if tickets[block_id] > 1.1 * tickets[ranked[-1]])


def _streets_there(atlas: Atlas, first: Stint) -> list[str]:
    track = atlas.ground.project(first.tour.geometry)
    legs = directions(atlas.ground, {0: (track, first.visits[:1])}).steps[0].way_there
    named = [leg for leg in legs if leg.street]
    longest = sorted(named, key=lambda leg: leg.metres)[-_MOST_STREETS_THERE:]
    return list(dict.fromkeys(wording.street(leg) for leg in named if leg in longest))
