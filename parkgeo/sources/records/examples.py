"""A few rows of a log, chosen to differ, beside what was made of each."""

import numpy as np
import pandas as pd

from parkgeo.sources.records import offenses
from parkgeo.sources.records.observed import Example
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.roles import PERSONAL_ROLES
from parkgeo.sources.tables.table import differing

_SHOWN = 6


def choose_examples(
    reading: Reading, read: dict[str, np.ndarray], places: pd.Series
) -> tuple[Example, ...]:
    """Return rows that differ in their fate, block, day and hour. `places` is by unit."""
    start, unit = read["start"], read["unit"]
    named = {offense.name for offense in offenses.shown(reading.offenses)}

    def outcome(row: int) -> str | None:
        if reading.offenses:
            offense = reading.offenses[reading.offense_of_row[row]]
            if offense.name not in named:
                return None
            return reading.fate(row) or f"{offense.counted_as} ticket"
        if "end" in read:
            return reading.fate(row) or f"{60 * (read['end'][row] - read['start'][row]):,.0f} min"
        counts = (f"{read[n][row]:g} {n}" for n in ("occupied", "paid", "unpaid") if n in read)
        return reading.fate(row) or ", ".join(counts)

    rows = np.arange(0, len(reading), len(reading) // 2000 + 1)
    place = np.append(places.to_numpy(dtype=object), "")[unit[rows].clip(min=-1)]
    made = pd.DataFrame({"outcome": [*map(outcome, rows.tolist())], "place": place}, rows)
    made = made.assign(day=start[rows] // 24, hour=start[rows] % 24 // 6).dropna(subset="outcome")
    is_used = reading.in_use[made.index]
    used = differing(made[is_used], _SHOWN - 2 * (not is_used.all()))
    hidden = (*PERSONAL_ROLES, "ticket", "session")
    columns = [name for role, name in reading.columns.items() if role not in hidden]
    return tuple(
        Example(
            reading.rows.cells(row, columns),
            float(start[row]) if np.isfinite(start[row]) else None,
            *made.loc[row, ["place", "outcome"]],
        )
        for row in (*used, *differing(made[~is_used], 2))
    )
