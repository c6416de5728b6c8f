"""Amounts, places and names in plain words, shared by the terminal and the pages."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from parkgeo.settings import Settings
from parkgeo.units import METRES_IN

_LONGEST_LABEL = 24


def count(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def people(number: int) -> str:
    return "1 person" if number == 1 else f"{number:,} people"


def whole(number: float) -> str:
    return f"{number:,.0f}"


def rounded(number: float) -> float:
    """Return an estimate to three digits, so that it does not pass for an exact figure."""
    return float(f"{number:.3g}")


def money(amount: float, settings: Settings, decimals: int = 2) -> str:
    symbol = settings.currency + (" " if settings.currency[-1:].isalpha() else "")
    return f"{'-' if round(amount, decimals) < 0 else ''}{symbol}{abs(amount):,.{decimals}f}"


def percent(share: float) -> str:
    """Two significant digits, since violation shares range from 0.01% to 30%."""
    if share <= 0:
        return "0%"
    return f"{share:.{min(max(0, 1 - math.floor(math.log10(share * 100))), 4)}%}"


def distance(metres: float, settings: Settings) -> str:
    return f"{metres / METRES_IN[settings.units]:,.1f} {settings.units}"


def duration(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    if hours == 0 or (hours == 1 and 0 < rest <= 30):
        return f"{round(minutes)} min"
    return f"{hours} h {rest} min" if rest else count(hours, "hour")


def how_often(frequency: float) -> str:
    if frequency <= 0:
        return "not patrolled"
    return f"every {duration(60 / frequency)}".replace("every 1 hour", "every hour")


def between(ends: tuple[float, float], show: Callable[[float], str] = whole) -> str:
    return " to ".join(dict.fromkeys(map(show, ends)))


def extent(blocks: pd.DataFrame) -> str:
    return f"{count(len(blocks), 'block')} with {count(blocks['spaces'].sum(), 'space')}"


def whereabouts(block: Any) -> str:
    """Where on its street a row of the blocks layer lies."""
    ends = list(dict.fromkeys(name for name in (block.from_street, block.to_street) if name))
    where = {0: "", 1: "by {}", 2: "between {} and {}"}[len(ends)].format(*ends)
    return f"car park {where}".strip() if block.kind == "lot" else where


def beat(name: Any) -> str:
    return str(name) if str(name).lower().startswith("beat") else f"Beat {name}"


def label(name: Any) -> str:
    """Return a name cut to a length that can be drawn on a map."""
    text = str(name)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1].rstrip() + "…"


def skips(skipped: Mapping[str, int]) -> str:
    return "; ".join(f"{n:,} {reason}" for reason, n in skipped.items()) or "no records"


def officer(number: int, name: str | None) -> str:
    return f"{name} ({number})" if name else f"Officer {number}"
