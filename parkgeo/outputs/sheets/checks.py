"""Where on a tour's track each of its visits is made."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from parkgeo.outputs.sheets.corners import compass
from parkgeo.outputs.sheets.streets import Streets
from parkgeo.pipeline.plan import Plan

_MOST_SPACES_TO_A_METER = 2
"""With more, a block's records are pay stations or lines, and do not show where its spaces are."""


class Locator:
    def __init__(self, plan: Plan, streets: Streets) -> None:
        self._streets, self._meters = streets, plan.meters
        self._arcs: dict[Any, tuple[int, ...]] = {}
        self._metered: dict[Any, set[str]] = {}
        lots, self._lot_sides = plan.blocks[plan.blocks["kind"] == "lot"], {}
        marks = streets.project(lots.geometry.to_numpy())
        for block_id, side, mark in zip(lots["block_id"], lots["side"], marks, strict=True):
            east, north = np.subtract(mark.coords[-1], mark.coords[0])
            heading = np.degrees(np.arctan2(north, east)) + (90 if side == "left" else -90)
            self._lot_sides[block_id] = side if side == "both" else compass(heading)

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

    def lot_and_side(self, visit: Any) -> tuple[int | None, str]:
        """Return the arc by a lot, and its side by the compass, as it may be come to either way."""
        if visit.kind != "lot":
            return None, visit.side
        return self._arcs_of(visit)[0], self._lot_sides[visit.block_id]

    def _arcs_of(self, visit: Any) -> tuple[int, ...]:
        if visit.block_id not in self._arcs:
            streets, line = self._streets, self._streets.blocks[visit.block_id]
            if visit.kind == "lot":
                middle = streets.project(line).interpolate(0.5, normalized=True)
                self._arcs[visit.block_id] = (2 * int(streets.tree.nearest(middle)),)
            else:
                self._arcs[visit.block_id] = streets.arcs_of(line)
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
