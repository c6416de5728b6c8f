"""Where on a tour's track each of its visits is made."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from parkgeo.outputs.sheets.corners import compass
from parkgeo.outputs.sheets.steps import Lot
from parkgeo.outputs.sheets.streets import Streets
from parkgeo.pipeline.plan import Plan

_MOST_SPACES_TO_A_METER = 2
"""With more, a block's records are pay stations or lines, and do not show where its spaces are."""


class Locator:
    def __init__(self, plan: Plan, streets: Streets) -> None:
        self._streets, self._meters = streets, plan.meters
        self._arcs: dict[Any, tuple[int, ...]] = {}
        self._metered: dict[Any, set[str]] = {}
        lots = plan.blocks[plan.blocks["kind"] == "lot"]
        marks = streets.project(lots.geometry.to_numpy())
        self.lots = {
            block_id: _lot(streets, mark, side)
            for block_id, side, mark in zip(lots["block_id"], lots["side"], marks, strict=True)
        }

    def spans(
        self, arcs: Sequence[int], visits: Sequence[Any], starts_at_stop: bool
    ) -> list[tuple[int, int]]:
        """Return each visit's range of positions. That of a lot just passed is empty."""
        spans: list[tuple[int, int]] = []
        here = 0
        for visit in visits:
            own = self._arcs_of(visit)
            if visit.kind == "lot":
                edges = [arc // 2 for arc in arcs[max(here - 1, 0) :]]
                at = edges.index(own[0] // 2) + max(here - 1, 0) if own[0] // 2 in edges else -1
                is_first_stop = not spans and starts_at_stop
                start, here = (here, here) if at < here or is_first_stop else (at, at + 1)
                spans.append((start, here))
            else:
                back = _reversed(own)
                ways = {True: [own], False: [back], None: [own, back]}
                start = _find(arcs, ways[visit.forward], here)
                here = start + len(own)
                spans.append(self._with_meters(visit, arcs, start, here))
        return spans

    def _arcs_of(self, visit: Any) -> tuple[int, ...]:
        if visit.kind == "lot":
            return (self.lots[visit.block_id].arc,)
        if visit.block_id not in self._arcs:
            self._arcs[visit.block_id] = self._streets.arcs_of(self._streets.blocks[visit.block_id])
        return self._arcs[visit.block_id]

    def _with_meters(
        self, visit: Any, arcs: Sequence[int], start: int, end: int
    ) -> tuple[int, int]:
        """Of a block that turns into another street, leave out a street that has no meters."""
        names = [self._streets.name(arc) for arc in arcs[start:end]]
        if len(set(names)) == 1:
            return start, end
        if visit.block_id not in self._metered:
            points = self._meters.geometry[self._meters["block_id"] == visit.block_id].to_numpy()
            lines = self._streets.lines[[arc // 2 for arc in arcs[start:end]]]
            nearest = shapely.distance(self._streets.project(points)[:, None], lines).argmin(axis=1)
            is_shown = len(points) * _MOST_SPACES_TO_A_METER >= visit.spaces
            self._metered[visit.block_id] = {names[i] for i in nearest} if is_shown else set(names)
        kept = np.flatnonzero([name in self._metered[visit.block_id] for name in names])
        return start + int(kept[0]), start + int(kept[-1]) + 1


def _lot(streets: Streets, mark: shapely.LineString, side: str) -> Lot:
    """A lot is marked by the few meters of street beside it, and lies to one side of those."""
    middle = mark.interpolate(0.5, normalized=True)
    edge = int(streets.tree.nearest(middle))
    start, end = shapely.line_locate_point(streets.lines[edge], shapely.get_point(mark, [0, -1]))
    east, north = np.subtract(mark.coords[-1], mark.coords[0])
    heading = np.degrees(np.arctan2(north, east)) + (90 if side == "left" else -90)
    by_compass = side if side == "both" else compass(heading)
    along = streets.lines[edge].project(middle)
    to_ends = streets.lengths[2 * edge] - along, along
    return Lot(2 * edge + int(start > end), complex(middle.x, middle.y), side, by_compass, to_ends)


def without_detours(
    streets: Streets, arcs: tuple[int, ...], spans: list[tuple[int, int]]
) -> tuple[tuple[int, ...], list[tuple[int, int]]]:
    """Leave out each walk that checks nothing and comes back to where it began.

    A route has these around blocks that are not paid at the time. A driver may need them to turn.
    """
    kept: list[int] = []
    moved, here = [], 0
    for start, end in [*spans, (len(arcs), len(arcs))]:
        nodes = [streets.tail[arc] for arc in arcs[here:start][:1]]
        for arc in arcs[here:start]:
            kept.append(arc)
            nodes.append(streets.head(arc))
            if circle := len(nodes) - 1 - nodes.index(nodes[-1]):
                del kept[-circle:], nodes[-circle:]
        moved.append((len(kept), len(kept) + end - start))
        kept += arcs[start:end]
        here = end
    return tuple(kept), moved[:-1]


def _reversed(arcs: tuple[int, ...]) -> tuple[int, ...]:
    return tuple([arc ^ 1 for arc in arcs[::-1]])


def _find(arcs: Sequence[int], ways: list[tuple[int, ...]], start: int) -> int:
    """Return the first position from `start` at which the arcs follow one of these ways."""
    size = len(ways[0])
    return next(at for at in range(start, len(arcs)) if arcs[at : at + size] in ways)
