"""Steps, places and times in few words."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from parkgeo.outputs.common import words
from parkgeo.outputs.sheets.corners import COMPASS, Corner, Place, Way, compass
from parkgeo.outputs.sheets.days import Halt
from parkgeo.outputs.sheets.duties import Duty, Tour
from parkgeo.outputs.sheets.steps import Check, Step, Turn
from parkgeo.outputs.sheets.terms import Hours, Terms
from parkgeo.settings.notation import Shift, clock
from parkgeo.units import METRES_IN

_SHORT = {
    **{"Street": "St", "Avenue": "Ave", "Road": "Rd", "Boulevard": "Blvd", "Drive": "Dr"},
    **{"Place": "Pl", "Square": "Sq", "Parkway": "Pkwy", "Highway": "Hwy", "Terrace": "Terr"},
}
_BENDS = ((25, "straight"), (50, "bear {}"), (150, "{}"), (181, "sharp {}"))
_U_TURN_DEGREES = 150
_INITIALS = dict(zip(COMPASS, ("E", "NE", "N", "NW", "W", "SW", "S", "SE"), strict=True))
_ON_PAGE = (
    *("up", "to the upper right", "to the right", "to the lower right"),
    *("down", "to the lower left", "to the left", "to the upper left"),
)
_FEET_PER_METRE, _LONG_WAY_M = 3.28084, 800
_SHORTEST_OTHER_DUTY_H = 15 / 60


class Words(NamedTuple):
    """A step's text, in the parts that a page sets differently."""

    way_there: str
    lead: str
    street: str
    rest: str
    terms: str = ""


@dataclass(frozen=True)
class Wording:
    units: str
    shift: Shift
    depot: Place
    drives: bool = False
    is_brief: bool = False
    """Whether steps leave out the words that the heading of a long day explains once."""

    def step(self, step: Step, usual: Terms, busy: Collection[Any]) -> Words:
        if step.check is None:
            assert step.goal
            lead = "Ride to " if step.is_ride else f"Go {self._if_far(step.goal_after_m)}to "
            return Words(self._way_there(step.turns), lead, self.place(step.goal), ".")
        check, street = step.check, self.way(step.check.way)
        if check.is_passed:
            way_there, lead, rest = self._way_there(step.turns), "Here on ", ": "
        elif not step.turns and self.is_brief:
            way_there, lead, street, rest = "", "Same street", "", ": "
        elif not step.turns:
            way_there, lead, rest = "", "Stay on ", f", {compass(check.heading)}: "
        else:
            *before, last = step.turns
            way_there, lead = self._way_there(before), sentence(self._onto(last))
            street = self.way(last.way)
            heading = _INITIALS[compass(last.heading)] if self.is_brief else compass(last.heading)
            rest = ": " if last.bend is None else f", {heading}: "
        star = " ★" * any(block_id in busy for block_id in check.block_ids)
        own = [self.paid(check.terms.hours)] * (check.terms.hours != usual.hours)
        own += [limit_terms(check.terms.limits)] * (check.terms.limits != usual.limits)
        if self.is_brief:
            own = [each.partition(": ")[0] for each in own]
        rest += f"{self._check(check)}.{star}"
        return Words(way_there, lead, street, rest, sentences(own) + "." * bool(own))

    def paid(self, hours: Hours) -> str:
        """Return when meters are paid, naming only the times that fall within the shift."""
        parts = []
        for start, end in hours:
            starts, ends = start > self.shift.start, end < self.shift.end
            whole = f"from {clock(start)}" if starts else f"until {clock(end)}"
            parts.append(periods(((start, end),)) if starts and ends else whole)
        if hours == (tuple(self.shift),):
            return "paid all shift"
        return f"paid {' and '.join(parts)}" if parts else "hours unknown: read the sign first"

    def halt(self, halt: Halt, is_last: bool = False) -> tuple[str, str]:
        """Return what to do, and the rest of the sentence."""
        place, until = self.place(halt.place), minute(halt.end_h)
        if halt.place == self.depot:
            place += f", {self.address(halt.place)}" * (halt.kind != "gap")
        if halt.kind == "break":
            return f"Break until {until}", f" at {place}."
        if halt.kind != "gap":
            return "Start" if halt.kind == "start" else "Back", f" at {place}."
        if halt.end_h - halt.time_h < _SHORTEST_OTHER_DUTY_H:
            return f"Wait until {until}", ", when the shift ends." if is_last else f" at {place}."
        then = "The shift ends then" if is_last else f"Be at {place} by then"
        return f"Other duties until {until}", f", as your supervisor assigns. {then}."

    def place(self, place: Place) -> str:
        return "the depot" if place == self.depot else self.address(place)

    def address(self, place: Place) -> str:
        way, corner = self.way(place.way), place.corner
        if not corner.cross:
            return way
        return f"{way}{',' if corner.metres else ' at'} {self.corner(corner)}"

    def way(self, way: Way) -> str:
        if not way.kind:
            return short(way.name)
        near = f" {'to' if way.leads_there else 'by'} {short(way.name)}" if way.name else ""
        return f"the {way.kind}{near}"

    def corner(self, corner: Corner) -> str:
        if corner.metres:
            where = f"{self.distance(corner.metres)} {compass(corner.heading)}"
            return f"{where} of {short(corner.cross)}"
        return short(corner.cross) or ("the dead end" if corner.is_dead_end else "the corner")

    def distance(self, metres: float) -> str:
        is_miles = self.units == "miles"
        if metres >= _LONG_WAY_M:
            return f"{metres / METRES_IN[self.units]:.1f} {'mi' if is_miles else 'km'}"
        length, unit = (metres * _FEET_PER_METRE, "ft") if is_miles else (metres, "m")
        return f"{max(round(length, -1), 10):.0f} {unit}"

    def _check(self, check: Check) -> str:
        start, end, lead = self.corner(check.start), self.corner(check.end), "check"
        is_same = start == end and not check.turns
        continues = check.start_after_m or (check.is_ahead and not self.is_brief)
        is_there = continues or not check.is_ahead
        if continues:
            far = f"{self.distance(check.start_after_m)} " if check.start_after_m else ""
            lead, start = f"continue {far}to {start}, then check", "there"
        if check.end_after_m:
            end += f", {self.distance(check.end_after_m)} on"
        side = "both sides" if check.side == "both" else f"{check.side} side"
        size = f"({words.count(check.spaces, 'space')}, {side})"
        if check.is_lot:
            return f"{lead} the parking lot between {start} and {end} {size}"
        if self.is_brief:
            size = f"({check.spaces}, {check.side})"
        turns = "".join(f", then {self._onto(turn)}{self.way(turn.way)}" for turn in check.turns)
        is_implied = self.is_brief and is_there and not turns
        span = f"to {end}" if is_implied else f"from {start}{turns} to {end}"
        if is_same and check.end_after_m:
            past = "from" if continues else "past"
            span = f"the first {self.distance(check.end_after_m)} {past} {start}"
        return f"{lead} {span} {size}"

    def _way_there(self, turns: Collection[Turn]) -> str:
        return " ".join(f"{sentence(self._onto(turn))}{self.way(turn.way)}." for turn in turns)

    def _onto(self, turn: Turn) -> str:
        """Return a turn's words, as far as the name of the way."""
        if turn.bend is None:
            return f"head {compass(turn.heading)} on "
        side = "left" if turn.bend > 0 else "right"
        verb = next(verb for most, verb in _BENDS if abs(turn.bend) < most).format(side)
        if turn.fork:
            verb = f"keep {turn.fork}"
        elif abs(turn.bend) >= _U_TURN_DEGREES and turn.corner and not turn.way.kind:
            verb = "U-turn" if self.drives else "turn back"
        after = f"after {self.distance(turn.after_m)}, " if turn.after_m else ""
        at = f" at {self.corner(turn.corner)}" if turn.corner else ""
        # A long way is told too roughly to find a turn by that alone.
        if turn.corner and turn.corner.metres and 0 < turn.after_m < _LONG_WAY_M:
            at = ""
        return f"{after}{verb}{at} on "

    def _if_far(self, metres: float) -> str:
        return f"{self.distance(metres)} " if metres else "on "


def tour_name(tour: Tour, duty: Duty) -> str:
    if tour.beat_id is None:
        return f"Tour {tour.number}, route {tour.route_id}"
    return f"Loop {tour.number}" + f", {words.beat(tour.beat_id)}" * duty.is_joined


def spells(duty: Duty) -> dict[str, str]:
    """Return when the officer has each beat, unless the whole day is on the officer's own."""
    times: dict[str, list[str]] = {}
    if duty.is_joined or duty.home_beat not in (None, *duty.beat_ids):
        for beat_id, group in groupby(duty.tours, lambda tour: tour.beat_id):
            tours = list(group)
            span = f"{minute(tours[0].start_h)}–{minute(tours[-1].end_h)}"
            times.setdefault(words.beat(beat_id), []).append(span)
    return {beat: ", ".join(spans) for beat, spans in times.items() if duty.beat_ids}


@lru_cache(maxsize=4096)
def periods(hours: Hours) -> str:
    spans = ("all day" if b - a >= 24 else f"{clock(a)}–{clock(b)}" for a, b in hours)
    return " and ".join(spans) or "as posted"


@lru_cache(maxsize=4096)
def limits(hours: tuple[float, ...]) -> str:
    return " or ".join(map(_limit, hours)) or "as posted"


@lru_cache(maxsize=4096)
def minute(hours: float) -> str:
    """Return a time of day, rounded down as the plan's visits are."""
    return clock(math.floor(hours * 60 + 1e-6) / 60)


def north(angles: Sequence[float]) -> str:
    """Say where north is on maps that are turned so far clockwise, unless all are upright."""
    ways = [_ON_PAGE[round(angle / 45) % 8] for angle in angles]
    if len(set(ways)) > 1:
        return f"North is {', '.join(f'{way} on map {n}' for n, way in enumerate(ways, 1))}."
    return "" if ways[0] == "up" else f"The map is turned: north is {ways[0]}."


@lru_cache(maxsize=4096)
def short(name: str) -> str:
    """Return a name with "St" for "Street" and the like, unless it begins with that word."""
    first, *rest = name.split(" ")
    return " ".join([first, *(_SHORT.get(word, word) for word in rest)])


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentences(terms: Sequence[str]) -> str:
    """Join hours and limits. One that gives advice is a sentence of its own."""
    if any(": " in each for each in terms):
        return ". ".join(map(sentence, terms))
    return sentence(", ".join(terms))


def limit_terms(hours: tuple[float, ...]) -> str:
    """A list of limits would not say which meter has which."""
    return "limits vary: read each meter" if len(hours) > 1 else f"limit {limits(hours)}"


def _limit(hours: float) -> str:
    if math.isinf(hours):
        return "none"
    return f"{hours:g} h" if hours % 1 == 0 else f"{hours * 60:.0f} min"
