"""What the codes in a column of directions mean. Some have no meaning apart from the others."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from parkgeo.sources.centerlines.reading import BLANK, plain_code
from parkgeo.sources.tables.columns import is_named, says, words

BEARINGS = {
    name: 45 * eighths
    for eighths, name in enumerate(
        ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
    )
}
_INITIALS = dict(zip(("n", "ne", "e", "se", "s", "sw", "w", "nw"), BEARINGS, strict=True))
_SIGNS = {"-1": "against", "-": "against", "<": "against", "+": "along", ">": "along"}
_WORDS = {
    "<not_stated>": "unknown",
    "reversible|alternating": "reversible",
    "<no_vehicles>": "closed",
    "<both_ways>": "both",
    "<against_line>": "against",
    "<along_line>": "along",
}
_LETTERS = {"f": "along", "t": "against", "b": "both", "n": "both", "0": "both", "1": "along"}


class Codes(NamedTuple):
    meanings: dict[str, str]
    """By code. "yes" is one-way with no direction, and a code that is not known has no entry."""
    rival: dict[str, str] = {}  # noqa: RUF012
    """Another reading of the codes that are a guess."""


def plain_meaning(code: str) -> str | None:
    """Return what a code most often means."""
    if (code := plain_code(code)) in _SIGNS:
        return _SIGNS[code]
    if found := next((meaning for said, meaning in _WORDS.items() if says(said, code)), None):
        return found
    if (letter := words(code)) in _LETTERS and code.isalnum():
        return _LETTERS[letter]
    heading = re.sub(r"one ?way|bound|only|\s|(?<=[nsew])b$", "", letter)
    if (heading := _INITIALS.get(heading, heading)) in BEARINGS:
        return heading
    return "yes" if says("<one_way_only>", code) else None


def interpret(column: str, counts: Mapping[str, int]) -> Codes:
    """`counts` has the number of rows with each code, commonest first."""
    meanings = {c: meaning for c in counts if c != BLANK and (meaning := plain_meaning(c))}
    by_letter = {code.lower(): code for code in counts if code != BLANK}
    said, commonest = set(meanings.values()), next(iter(counts))
    f, t, b, n, w = map(by_letter.get, "ftbnw")

    if is_named(column, "(is)?<two_way>") and said <= {"yes", "both", "along", "against"}:
        return Codes({c: "both" if says("<yes>", c) else "yes" for c in meanings})
    if by_letter.keys() <= {"0", "1"}:
        return Codes(meanings | {code: "yes" for code in meanings if code == "1"})
    if all(code.isdecimal() for code in by_letter) and len(by_letter) <= 4:
        return _numbers(counts)
    if (f or t) and by_letter.keys() <= {"f", "t"} and counts.get(BLANK, 0) < counts[commonest]:
        # Esri's F and T are "from" and "to", and leave two-way streets blank.
        as_flag = {code: meaning for code, meaning in ((f, "both"), (t, "along")) if code}
        return Codes(as_flag, meanings) if commonest == f else Codes(meanings, as_flag)
    if f and b and "against" not in said:
        as_backward = commonest not in (f, b)
        return Codes(meanings | {b: "against"}, {b: "both"}) if as_backward else Codes(meanings)
    if w and "against" in said and not said & BEARINGS.keys() - {"west"}:
        return Codes(meanings | {w: "along"} | ({t: "both"} if t else {}))  # With, against, two-way
    if t and not f and "along" in said and "both" not in said:
        return Codes(meanings | {t: "both"}, {t: "against"})
    if n and by_letter.keys() & {"s", "e", "w"}:
        is_most = counts[n] > sum(counts.values()) / 2
        return Codes(meanings, {n: "north"}) if is_most else Codes(meanings | {n: "north"})
    # Where something else says two-way, N may be Esri's "no travel".
    has_other_two_way = commonest == BLANK or list(meanings.values()).count("both") > 1
    if n and said & {"along", "against"} and commonest != n and has_other_two_way:
        return Codes(meanings | {n: "closed"}, {n: "both"})
    if "against" in said and "along" not in said:  # Beside "reverse", a plain yes is forward.
        return Codes({code: "along" if way == "yes" else way for code, way in meanings.items()})
    return Codes(meanings)


def _numbers(counts: Mapping[str, int]) -> Codes:
    """Cities number the three cases in every order. Most streets are two-way."""
    both, *others = counts
    others = sorted(code for code in others if code != BLANK)
    guess = {both: "both"} | dict(zip(others, ("along", "against"), strict=False))
    return Codes(guess, {both: "both"} | dict(zip(others, ("against", "along"), strict=False)))
