"""Directions in few words."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby
from string import ascii_uppercase
from typing import Any

from parkgeo.outputs.sheets.directions import Directions, Step
from parkgeo.outputs.sheets.legs import Leg, Turn

_SHORT = {
    **{"Street": "St", "Avenue": "Ave", "Road": "Rd", "Boulevard": "Blvd", "Drive": "Dr"},
    **{"Place": "Pl", "Square": "Sq", "Parkway": "Pkwy", "Highway": "Hwy", "Terrace": "Terr"},
}


@dataclass
class Span:
    """Blocks that follow one another on a street."""

    start: str
    end: str
    side: str
    spaces: int
    is_lot: bool
    loops: str
    """The letters of those that check it, unless all do that pass it."""
    is_busy: bool

    def __str__(self) -> str:
        side = f", on the {self.side}" if self.side in ("left", "right") else ""
        where = between(self.start, self.end)
        return f"car park {where}".strip() if self.is_lot else (where + side).lstrip(", ")


@dataclass(frozen=True)
class Teller:
    """Puts one set of directions into words."""

    told: Directions
    names_sides: bool
    busy: Collection[Any] = ()
    """Block ids."""

    @cached_property
    def has_lots(self) -> bool:
        return any(stop.kind == "lot" for leg in self.told.legs for stop in leg.stops)

    def letter(self, route_id: int) -> str:
        return letter(route_id, list(self.told.lines))

    def only(self, routes: Collection[int], among: Collection[int] | None = None) -> str:
        """The letters of these loops, or nothing if they are all that there are."""
        is_all = len(routes) == len(among or self.told.lines)
        return "" if is_all else "".join(sorted(map(self.letter, routes)))

    def turn(self, leg: Leg) -> str:
        """As in "left", or "left (A) or ahead (B)" where loops meet."""
        ways: dict[str, list[int]] = {}
        for route_id, turn in leg.turns.items():
            ways.setdefault(_turn(turn), []).append(route_id)
        if len(ways) == 1:
            return next(iter(ways))
        return " or ".join(f"{text} ({self.only(routes)})" for text, routes in ways.items())

    def ways(self, legs: Iterable[Leg]) -> list[tuple[str, str]]:
        """Turns with nothing to check: the loops that take them, and a sentence."""
        turning = (leg for leg in legs if any(leg.turns.values()))
        return [
            (loops, sentence(", ".join(f"{self.turn(leg)} on {street(leg)}" for leg in own)))
            for loops, own in groupby(turning, lambda leg: self.only(leg.turns))
        ]

    def spans(self, leg: Leg) -> list[Span]:
        """Its blocks, joined wherever the officer does the same from one to the next."""
        visits: dict[Any, list[Any]] = {}
        for stop in leg.stops:
            visits.setdefault(stop.block_id, []).append(stop)
        joined: list[Span] = []
        for block_id, [stop, *_] in visits.items():
            side = stop.side if self.names_sides else ""
            loops = self.only({visit.route_id for visit in visits[block_id]}, leg.turns)
            is_lot, is_busy = stop.kind == "lot", block_id in self.busy
            last = joined[-1] if joined and not (joined[-1].is_lot or is_lot) else None
            if last and (last.end, last.side, last.loops) == (stop.from_street, side, loops):
                last.end, last.spaces = stop.to_street, last.spaces + stop.spaces
                last.is_busy |= is_busy
            else:
                ends = stop.from_street, stop.to_street
                joined.append(Span(*ends, side, stop.spaces, is_lot, loops, is_busy))
        return joined


def letter(route_id: int, routes: list[int]) -> str:
    """Of one of a beat's loops."""
    return ascii_uppercase[routes.index(route_id)]


@lru_cache(maxsize=4096)
def short(name: str) -> str:
    """With "St" for "Street" and the like, unless the name begins with that word."""
    first, *rest = name.split(" ")
    return " ".join([first, *(_SHORT.get(word, word) for word in rest)])


def street(leg: Leg) -> str:
    return short(leg.street) or "unnamed way"


def between(start: str, end: str) -> str:
    ends = list(dict.fromkeys(short(name) for name in (start, end) if name))
    return " to ".join(ends) if len(ends) == 2 else "".join(f"by {name}" for name in ends)


def place(visit: Any) -> str:
    """Where a visit begins."""
    corner = f" at {short(visit.from_street)}" if visit.from_street else ""
    return short(visit.street) + corner


def steps(first: Step, last: Step) -> str:
    return f"step {first.number}" if first is last else f"steps {first.number}–{last.number}"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def _turn(turn: Turn | None) -> str:
    if turn is None:
        return "ahead"
    if not turn.corner:
        return turn.words
    if turn.words.startswith("go "):
        return f"from {short(turn.corner)}, {turn.words}"
    return f"{turn.words} at {short(turn.corner)}"
