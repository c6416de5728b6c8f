"""A run of work with no pause in it, as steps: the turns to take, and then the meters to check."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple

from parkgeo.outputs.sheets.corners import Corner, Place, Way, corner_at, way_of
from parkgeo.outputs.sheets.streets import Streets
from parkgeo.outputs.sheets.terms import Terms
from parkgeo.outputs.sheets.turns import Leg, legs_of

_SAME_JUNCTION_M = 40
"""A street that is met further than this before the place meant could be mistaken for it."""
_SAME_SPOT_M = 15
"""A check that begins further than this from the last place named is not taken to begin there."""


class Stop(NamedTuple):
    """A visit, without its time, at a range of positions in a run of arcs."""

    start: int
    end: int
    block_id: Any
    lot_arc: int | None
    side: str
    spaces: int
    terms: Terms


@dataclass(frozen=True)
class Turn:
    way: Way
    heading: float
    bend: float | None
    """Degrees to the left; None for an officer who is setting off."""
    fork: str = ""
    corner: Corner | None = None
    """Given where the name of the way does not tell the place."""
    after_m: float = 0.0
    """Given where the names alone would also fit an earlier place, or no sign marks it."""


@dataclass(frozen=True)
class Check:
    """Blocks that follow one another on a street and have the same terms, or one lot."""

    way: Way
    heading: float
    start: Corner
    end: Corner
    side: str
    spaces: int
    terms: Terms
    block_ids: tuple[Any, ...]
    arcs: tuple[int, ...]
    is_lot: bool = False
    is_passed: bool = False
    """Whether it is a lot on the street that the officer has just come along."""
    is_ahead: bool = False
    """Whether it begins further on than the last place that was named."""
    start_after_m: float = 0.0
    end_after_m: float = 0.0
    turns: tuple[Turn, ...] = ()
    """Those within a block that bends into another street."""


@dataclass(frozen=True)
class Step:
    """Ends with a check, or else at the place where the officer is to be."""

    arcs: tuple[int, ...]
    turns: tuple[Turn, ...] = field(default=(), hash=False)
    check: Check | None = field(default=None, hash=False)
    goal: Place | None = field(default=None, hash=False)
    goal_after_m: float = 0.0
    is_ride: bool = False


def steps_along(
    streets: Streets, arcs: Sequence[int], stops: Sequence[Stop], goal: Place, by_side: bool
) -> list[Step]:
    """Return the steps of a run that makes these stops and ends at the goal."""
    return list(_Run(streets, arcs, stops).steps(goal, by_side))


class _Run:
    def __init__(self, streets: Streets, arcs: Sequence[int], stops: Sequence[Stop]) -> None:
        self.streets, self.arcs, self.stops = streets, tuple(arcs), stops
        self.along = [0.0, *accumulate(streets.lengths[arc] for arc in arcs)]
        self.legs = legs_of(streets, arcs, {i for s in stops for i in range(s.start, s.end)})
        self.turning = {leg.start: number for number, leg in enumerate(self.legs)}
        self.told = 0
        """The position of the last place that was named, from which distances are given."""

    def steps(self, goal: Place, by_side: bool) -> Iterator[Step]:
        here = 0
        for group in self._groups(by_side):
            start, end = group[0].start, group[-1].end
            turns = self._turns(here, min(start + 1, end))
            yield Step(self.arcs[here:end], turns, self._check(group))
            here = end
        if here < len(self.arcs):
            turns = self._turns(here, len(self.arcs))
            after_m = self._if_met_earlier(goal.corner, len(self.arcs))
            yield Step(self.arcs[here:], turns, goal=goal, goal_after_m=after_m)

    def _groups(self, by_side: bool) -> list[list[Stop]]:
        groups: list[list[Stop]] = []
        for stop in self.stops:
            last = groups[-1][-1] if groups else None
            if (
                last is not None
                and (last.lot_arc, stop.lot_arc) == (None, None)
                and (last.end, last.terms) == (stop.start, stop.terms)
                and not any(i in self.turning for i in range(last.start + 1, stop.end))
                and (last.side == stop.side or not by_side)
            ):
                groups[-1].append(stop)
            else:
                groups.append([stop])
        return groups

    def _turns(self, start: int, end: int) -> tuple[Turn, ...]:
        return tuple([self._turn(self.turning[i]) for i in range(start, end) if i in self.turning])

    def _turn(self, number: int) -> Turn:
        streets, leg = self.streets, self.legs[number]
        arc = self.arcs[leg.start]
        way = way_of(streets, list(self.arcs[leg.start : leg.end]), self._name(number + 1))
        corner, after_m = None, 0.0
        if number:
            before, street = self.legs[number - 1], self._name(number - 1)
            if street and (street == way.name or way.kind):
                corner = corner_at(streets, streets.head(self.arcs[before.end - 1]), street)
            after_m = self._if_met_earlier(corner or Corner(way.name), before.end)
            if not street and (way.kind or self._is_path(before)):
                after_m = self._metres_to(before.end)
            # The street that such a corner is measured from may not have been reached yet.
            if corner and corner.metres and self._metres_to(before.end) > _SAME_SPOT_M:
                after_m = self._metres_to(before.end)
        self.told = leg.start
        bend = leg.bend if number else None
        return Turn(way, streets.shape(arc).leaves, bend, leg.fork, corner, after_m)

    def _check(self, group: list[Stop]) -> Check:
        streets, first = self.streets, group[0]
        start, end, is_passed = first.start, group[-1].end, first.start == first.end
        arcs = self.arcs[start:end] or (first.lot_arc or 0,)
        street, last_street = streets.name(arcs[0]), streets.name(arcs[-1])
        came_by = self._name(self.turning.get(start, 0) - 1)
        goes_on = self._name(self.turning.get(end, -1))
        corners = (
            corner_at(streets, streets.tail[arcs[0]], street, came_by),
            corner_at(streets, streets.head(arcs[-1]), last_street, goes_on),
        )
        start_after_m = self._if_met_earlier(corners[0], start)
        is_ahead = self._metres_to(start) > _SAME_SPOT_M
        if is_ahead and corners[0].cross in self._signs_last_told():
            start_after_m = self._metres_to(start) * (not corners[0].metres)
        self.told = start
        turns = self._turns(start + 1, end)
        is_same = corners[0] == corners[1] and not turns
        end_after_m = self._metres_to(end) if is_same else self._if_met_earlier(corners[1], end)
        self.told = end
        sides = {stop.side for stop in group}
        return Check(
            way_of(streets, list(arcs)),
            streets.shape(arcs[0]).leaves,
            *corners,
            side=sides.pop() if len(sides) == 1 else "both",
            spaces=sum(stop.spaces for stop in group),
            terms=first.terms,
            block_ids=tuple(stop.block_id for stop in group),
            arcs=arcs,
            is_lot=first.lot_arc is not None,
            is_passed=is_passed,
            is_ahead=is_ahead and not is_passed,
            start_after_m=0.0 if is_passed else start_after_m,
            end_after_m=end_after_m,
            turns=turns,
        )

    def _if_met_earlier(self, corner: Corner, position: int) -> float:
        """Return the distance to a position, if its corner's name does not single it out."""
        streets = self.streets
        if corner.is_dead_end or corner.metres:
            return 0.0
        for at in range(self.told, position):
            if self.along[position] - self.along[at] <= _SAME_JUNCTION_M:
                break
            node = streets.tail[self.arcs[at]]
            if not corner.cross or corner.cross in streets.signs_near(node):
                return self._metres_to(position)
        return 0.0

    def _signs_last_told(self) -> list[str]:
        return self.streets.signs_near(self.streets.tail[self.arcs[self.told]])

    def _metres_to(self, position: int) -> float:
        """Rounded, so that a step is the same whichever tour it is part of."""
        return round(self.along[position] - self.along[self.told], 1)

    def _name(self, number: int) -> str:
        """Return the street of a leg, or nothing where there is no such leg."""
        is_leg = 0 <= number < len(self.legs)
        return self.streets.name(self.arcs[self.legs[number].start]) if is_leg else ""

    def _is_path(self, leg: Leg) -> bool:
        return self.streets.kind(self.arcs[leg.start]) == "path"
