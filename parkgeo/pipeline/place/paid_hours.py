"""When each block is paid, on the days and in the shift to be planned."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.notes import Kind, Note
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.settings.notation import Shift
from parkgeo.sources.hours import paid_windows
from parkgeo.units import Floats


def block_hours(links: pd.DataFrame) -> pd.Series:
    """A block is paid whenever any of its meters is; one with no hours is always paid."""
    distinct = links[["block", "paid_hours"]].drop_duplicates().sort_values("paid_hours")
    always = distinct["block"][distinct["paid_hours"].isna()]
    stated = distinct[~distinct["block"].isin(always)]
    several = stated["block"].duplicated(keep=False)
    merged = stated[several].groupby("block")["paid_hours"].agg(", ".join)
    single = stated[~several].set_index("block")["paid_hours"]
    return pd.concat([single, merged]).astype("str")


def shift_windows(paid_hours: pd.Series, settings: Settings, days: Sequence[int]) -> Floats:
    """By day and block, the first and last paid moment of the shift; NaN where there is none."""
    codes, texts = pd.factorize(paid_hours)
    by_text = [
        [_window(text, weekday, settings.shift) for text in (*texts, None)] for weekday in days
    ]
    windows = np.array(by_text, dtype=float)[:, codes]
    if np.isnan(windows).all():
        raise InputError(
            f"None of the {len(codes):,} blocks is paid in {_period(settings)}. Their commonest "
            f"hours are {paid_hours.mode()[0]}. Choose another --shift or --day."
        )
    return windows


def unpaid_notes(windows: Floats, settings: Settings) -> list[Note]:
    notes = []
    if free := np.isnan(windows).all(axis=(0, 2)).sum():
        period = _period(settings)
        notes.append(Note(Kind.FREE_BLOCKS, free=free, blocks=windows.shape[1], period=period))
    if days := [str(i + 1) for i, day in enumerate(windows) if np.isnan(day).all()]:
        notes.append(Note(Kind.FREE_DAYS, days=", ".join(days)))
    return notes


def weekdays(settings: Settings) -> list[int]:
    """Of each day to be planned, with 0 for Monday."""
    return [(WEEKDAYS.index(settings.day) + day) % 7 for day in range(settings.days)]


def _window(paid_hours: str | None, weekday: int, shift: Shift) -> tuple[float, float]:
    """Patrols go on through a free hour between two paid ones. Unknown hours count as paid."""
    today = None if paid_hours is None else paid_windows(paid_hours, weekday)
    if paid_hours is None or today is None:
        return shift
    tomorrow = [(a + 24, b + 24) for a, b in paid_windows(paid_hours, (weekday + 1) % 7) or ()]
    inside = [(a, b) for a, b in (*today, *tomorrow) if a < shift.end and b > shift.start]
    if not inside:
        return np.nan, np.nan
    return max(inside[0][0], shift.start), min(inside[-1][1], shift.end)


def _period(settings: Settings) -> str:
    days = f"the {settings.days} days from " if settings.days > 1 else ""
    return f"the shift {settings.shift} on {days}{settings.day.title()}"
