"""A day's entries as the lines of its page."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from parkgeo.outputs.sheets.days import Day, Halt, Work
from parkgeo.outputs.sheets.directions import Directions, Words
from parkgeo.outputs.sheets.duties import Tour
from parkgeo.outputs.sheets.steps import Step
from parkgeo.outputs.sheets.terms import Terms
from parkgeo.outputs.sheets.wording import as_html, minute, optional, tour_name

_SHORT_STEP_LETTERS = 160
_MINUTES_APART = 10
_WHY_THE_DETOUR = optional("Meters on the way are outside paid hours. ")


class Line(NamedTuple):
    kind: str
    """A class of sheet.css: tour, step, again, reprint, repeat, or the kind of a halt."""
    time: str
    words: Words
    number: int = 0

    @property
    def html(self) -> Words:
        return _as_html(self.words)


def lines_of(day: Day, directions: Directions, busy: frozenset[Any]) -> list[Line]:
    """Return every entry in full. A step that was listed earlier is of the kind "again"."""
    lines, told = [], {}
    for entry in day.entries:
        if isinstance(entry, Work):
            kind = "again" if entry.number in told else "step"
            if kind == "step":
                told[entry.number] = _words(
                    directions, entry.step, day.usual, busy, entry.passes_free
                )
            lines.append(Line(kind, minute(entry.time_h), told[entry.number], entry.number))
        elif isinstance(entry, Tour):
            heading = Words("", "", tour_name(entry, day.duty), "")
            lines.append(Line("tour", minute(entry.start_h), heading))
        else:
            lines.append(_halt(entry, directions, is_last=entry is day.entries[-1]))
    return lines


def with_repeats(lines: list[Line], is_roomy: bool) -> Iterator[Line]:
    """Put before each run of steps that come again the line which stands for them on paper.

    With room, that line has the time of every step, and one short step stands for itself.
    """
    for is_again, group in groupby(lines, lambda line: line.kind == "again"):
        own = list(group)
        runs = groupby(enumerate(own), lambda pair: pair[1].number - pair[0])
        for run in ([line for _, line in pairs] for _, pairs in runs) if is_again else [own]:
            if is_again:
                first, last = run[0], run[-1]
                if is_roomy and last is first and sum(map(len, first.words)) <= _SHORT_STEP_LETTERS:
                    yield first._replace(kind="reprint")
                    continue
                steps, rest = f"step {first.number}", "."
                if last is not first:
                    steps = f"steps {first.number}–{last.number}"
                    times = _times(run, 0 if is_roomy else _MINUTES_APART)
                    rest = f", reaching step {', '.join(times)}."
                yield Line("repeat", first.time, Words("", "Repeat ", steps, rest))
            yield from run


def _times(run: list[Line], minutes_apart: int) -> Iterator[str]:
    """Yield the time of the last step, and of those before it that are so far apart."""
    minutes = [60 * int(line.time[:2]) + int(line.time[3:]) for line in run]
    told = minutes[0]
    for line, now in zip(run[1:], minutes[1:], strict=True):
        if line is run[-1] or (now - told) % (24 * 60) >= minutes_apart:
            told = now
            yield f"{line.number}\N{NO-BREAK SPACE}at\N{NO-BREAK SPACE}{line.time}"


@lru_cache(maxsize=4096)
def _words(
    directions: Directions, step: Step, usual: Terms, busy: frozenset[Any], passes_free: bool
) -> Words:
    """A step is worded once for all the officers and days that take it."""
    told = directions.step(step, usual, busy)
    if passes_free and len(step.turns) > bool(step.check) and not step.is_ride:
        return told._replace(way_there=_WHY_THE_DETOUR + told.way_there)
    return told


@lru_cache(maxsize=4096)
def _as_html(words: Words) -> Words:
    return Words._make(map(as_html, words))


def _halt(halt: Halt, directions: Directions, is_last: bool) -> Line:
    what, rest = directions.halt(halt, is_last)
    return Line(halt.kind, minute(halt.time_h), Words("", "", what, rest))
