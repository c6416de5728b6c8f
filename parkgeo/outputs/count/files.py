"""count.html to print and carry, and count.csv to type the counts into."""

from functools import partial
from pathlib import Path

import pandas as pd

from parkgeo.outputs.common.spreadsheet import write_csv
from parkgeo.outputs.common.templating import render
from parkgeo.settings import Settings
from parkgeo.staging import write_files

_ROUNDS = 3
_TO_FILL = ("date", "time", "cars_parked", "cars_in_violation")


def write_count_sheet(
    sample: pd.DataFrame,
    name: str,
    settings: Settings,
    out: str | Path,
    *,
    credits_osm: bool = True,
) -> dict[str, Path]:
    """A table that has been filled in is never replaced."""
    table = pd.concat([sample.drop(columns="kind")] * _ROUNDS).assign(**dict.fromkeys(_TO_FILL))
    page = render(
        "count/page.html",
        name=name,
        sample=sample,
        settings=settings,
        rounds=_ROUNDS,
        credits_osm=credits_osm,
    )
    names = (f"count{f'-{n}' if n > 1 else ''}" for n in range(1, 10_000))
    taken = {path.stem.lower() for path in Path(out).glob("*")}
    stem = next(stem for stem in names if stem not in taken)
    return write_files(
        out, page=(f"{stem}.html", page), table=(f"{stem}.csv", partial(write_csv, table))
    )
