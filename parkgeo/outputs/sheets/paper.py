"""How a day is set on the two sides of one sheet. Lengths are in CSS pixels."""

import math
from dataclasses import dataclass
from functools import lru_cache
from unicodedata import east_asian_width

from parkgeo.outputs.sheets.lines import Line, with_repeats
from parkgeo.outputs.sheets.wording import Words

_WIDTH, _HEIGHT = 710, 960
"""What the margins leave of both A4 and Letter."""
_FRONT_HEADING, _BACK_HEADING = 185, 34
_COLUMN_GAP, _LEADING = 12, 1.17
_NUMBER_EM, _TIME_EM, _LETTER_EM = 2.2, 3.0, 0.49
_MAP_HEIGHTS = (740, 620, 500, 400, 300)


@dataclass(frozen=True)
class Type:
    size: float
    columns: int
    folds: bool
    """Whether steps that come again are left to a line that says to repeat them."""
    least_map: int


_TYPES = (
    Type(12, 2, False, 500),
    Type(11, 3, False, 500),
    Type(12, 2, True, 500),
    Type(11, 3, True, 500),
    Type(10, 3, True, 500),
    Type(9, 3, True, 400),
    Type(8.5, 4, True, 400),
    Type(8, 4, True, 300),
)
"""In order of preference."""


@dataclass(frozen=True)
class Paper:
    type: Type
    map_height: int
    pages: list[list[Line]]
    """Always an even number, so that the next officer's day starts a sheet of its own."""


def lay_out(lines: list[Line]) -> Paper:
    """Choose the largest type that fits. A day too long for the smallest takes more sheets."""
    folded = list(with_repeats(lines))
    for each in _TYPES:
        own = folded if each.folds else lines
        heights = [_height(line, each) for line in own]
        # The last line of each column may leave a step's height unused.
        waste = 4 * each.size
        total = sum(heights) / each.columns + waste
        front, back = _HEIGHT - _FRONT_HEADING, _HEIGHT - _BACK_HEADING - waste
        if total - back <= front - each.least_map:
            break
    on_front = total if total <= front - each.least_map else max(total - back, 0)
    map_height = next((h for h in _MAP_HEIGHTS if h <= front - on_front), _MAP_HEIGHTS[-1])
    pages: list[list[Line]] = [[]]
    room = (front - map_height - waste if on_front else 0) * each.columns + 1e-6
    for line, height in zip(own, heights, strict=True):
        if height > room:
            pages.append([])
            room = back * each.columns
        pages[-1].append(line)
        room -= height
    return Paper(each, map_height, pages + [[]] * (len(pages) % 2))


def _height(line: Line, each: Type) -> float:
    if line.kind == "again" and each.folds:
        return 0.0
    width = (_WIDTH - _COLUMN_GAP * (each.columns - 1)) / each.columns / each.size - _NUMBER_EM
    padding = 0.25 if line.number or line.kind == "repeat" else 0.9
    return (_rows(line.words, width) * _LEADING + padding) * each.size


@lru_cache(maxsize=4096)
def _rows(words: Words, width_em: float) -> int:
    way_there, *rest = words
    ems = _ems(way_there), _ems(" ".join(rest)) + _TIME_EM
    # A row ends, on average, half a word short of the edge.
    return sum(math.ceil(each / (width_em - 1)) for each in ems)


def _ems(text: str) -> float:
    wide = 0 if text.isascii() else sum(east_asian_width(letter) == "W" for letter in text)
    return (len(text) + wide) * _LETTER_EM
