"""Amounts, places and names in plain words, shared by the terminal and the pages."""

import datetime
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from parkgeo.settings import Settings
from parkgeo.units import METRES_IN, money_text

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
    return money_text(amount, settings.currency, decimals)


def percent(share: float, digits: int = 2) -> str:
    """Keep to significant digits, since violation shares range from 0.01% to 30%."""
    if share <= 0:
        return "0%"
    return f"{share:.{min(max(0, digits - 1 - math.floor(math.log10(share * 100))), 4)}%}"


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
    return f"parking lot {where}".strip() if block.kind == "lot" else where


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


def amount(value: float, settings: Settings) -> str:
    """Return a fine or a price, with cents only where it has some."""
    return money(value, settings, 2 * (round(value, 2) % 1 > 0))


def compliance(violation_share: float, like: float | None = None) -> str:
    """Show enough digits to tell small changes apart, in a share in violation `like` this."""
    decimals = 2 if (like or violation_share) < 0.02 else 1
    return f"{min(1 - violation_share, 1 - 0.1 ** (decimals + 2)):.{decimals}%}"


def more_or_less(share: float) -> str:
    if abs(share) < 0.005:
        return "the same"
    return f"{abs(share):.0%} {'more' if share > 0 else 'less'}"


def listed(phrases: Sequence[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def date(day: datetime.date) -> str:
    return f"{day:%B} {day.day}, {day.year}"
