"""Directions in few words."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from parkgeo.outputs.sheets.directions import Leg, Step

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
    mark: str

    def __str__(self) -> str:
        ends = list(dict.fromkeys(short(name) for name in (self.start, self.end) if name))
        where = " to ".join(ends) if len(ends) == 2 else "".join(f"by {end}" for end in ends)
        side = f", on the {self.side}" if self.side in ("left", "right") else ""
        return f"car park {where}".strip() if self.is_lot else (where + side).lstrip(", ")


def short(street: str) -> str:
    """With "St" for "Street" and the like, unless the name begins with that word."""
    first, *rest = street.split(" ")
    return " ".join([first, *(_SHORT.get(word, word) for word in rest)])


def spans(stops: Iterable[Any], sides: bool, marks: dict[Any, str] | None = None) -> list[Span]:
    """Visits joined, wherever the officer does the same from one block to the next."""
    joined: list[Span] = []
    for stop in stops:
        side, mark = stop.side if sides else "", (marks or {}).get(stop.stop, "")
        span = Span(stop.from_street, stop.to_street, side, stop.spaces, stop.kind == "lot", mark)
        last = joined[-1] if joined else span
        is_alike = (last.end, last.side, last.mark) == (span.start, side, mark)
        if joined and is_alike and not (last.is_lot or span.is_lot):
            last.end, last.spaces = span.end, last.spaces + span.spaces
        else:
            joined.append(span)
    return joined


def street(leg: Leg) -> str:
    return short(leg.street) or "unnamed way"


def turn(leg: Leg) -> str:
    """As in "turn back at Elm St"."""
    if leg.turn.startswith("go "):
        return f"from {short(leg.corner)}, {leg.turn}" if leg.corner else leg.turn
    return f"{leg.turn} at {short(leg.corner)}" if leg.corner else leg.turn


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def way(legs: Iterable[Leg]) -> str:
    """Turns with nothing to check, in one sentence."""
    return sentence(", ".join(f"{turn(leg)} on {street(leg)}" for leg in legs))


def steps(first: Step, last: Step) -> str:
    return f"step {first.number}" if first is last else f"steps {first.number}–{last.number}"
