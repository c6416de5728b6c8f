"""Small meter files, written and read back."""

import csv
import textwrap

import pandas as pd

from parkgeo.settings import Settings
from parkgeo.sources.meters import read_meters

NEAR = (-88.21, 40.09, -88.19, 40.11)


def write(folder, text, name="meters.csv"):
    path = folder / name
    path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def read(path, near=None, **settings):
    return read_meters(Settings(meters=path, **settings), near)


def read_columns(folder, columns, gap_m=6, **settings):
    """Read a CSV of these columns. Its rows stand in a line, unless it has a `lat` of its own."""
    count = len(next(iter(columns.values())))
    position = {
        "lat": [40.1 + row * gap_m / 111_200 for row in range(count)],
        "lon": [-88.2] * count,
    }
    columns = position | columns
    with (folder / "meters.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    if "column" in settings:
        settings["columns"] = [settings.pop("column")]
    return read(folder / "meters.csv", **settings)


def values(meters, name):
    """A column of the records, with None where a value is missing."""
    return [None if pd.isna(value) else value for value in meters.records[name]]


def notes(meters):
    """All that the reader says, doubts included."""
    return " ".join((*doubts(meters), *meters.notes))


def doubts(meters):
    return [doubt.text for doubt in meters.doubts]


def used(meters):
    return meters.records[meters.records["skip_reason"].isna()]
