"""Rows from all through a log, beside what was made of each."""

import numpy as np
import pandas as pd

from parkgeo.sources.records import offenses
from parkgeo.sources.records.observed import Example
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.roles import PERSONAL_ROLES

_SAMPLED = 500
_FIGURES = ("start", "end", "fine", "occupied", "paid", "unpaid")


def sample_rows(reading: Reading, read: dict[str, np.ndarray], places: pd.Series) -> list[Example]:
    """`places` is by unit. A row whose offense is rare free text is left out."""
    hidden = (*PERSONAL_ROLES, "ticket", "session")
    columns = [name for role, name in reading.columns.items() if role not in hidden]
    named = {offense.name for offense in offenses.shown(reading.offenses)}
    rows = {*range(0, len(reading), len(reading) // _SAMPLED + 1), int(reading.in_use.argmax())}
    examples = []
    for row, cells in reading.rows.cells(rows, columns).items():
        offense = reading.offenses[reading.offense_of_row[row]] if reading.offenses else None
        if offense is None or offense.name in named:
            figures = {name: float(read[name][row]) for name in _FIGURES if name in read}
            place = places.get(read["unit"][row], "")
            examples.append(Example(cells, place, figures, offense, reading.fate(row)))
    return examples
