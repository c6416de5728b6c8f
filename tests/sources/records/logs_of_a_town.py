"""A made-up town of two blocks with three spaces each, and ways to read logs of it."""

import pandas as pd

from parkgeo.network.records import read_records, sites_without_streets
from parkgeo.settings import Settings

METERS = """meter_id,blockface,lat,lon
A1,100 N MAIN ST,41.88000,-87.63000
A2,100 N MAIN ST,41.88005,-87.63000
A3,100 N MAIN ST,41.88010,-87.63000
B1,201 OAK AVE,41.88500,-87.64000
B2,201 OAK AVE,41.88505,-87.64000
B3,201 OAK AVE,41.88510,-87.64000
"""
IDS = ("A1", "A2", "A3", "B1", "B2", "B3")


def read(folder, *logs, meters=METERS, **settings):
    """Each log is its text, or a path. `meters` is the meter file's text, or None."""
    paths = []
    for number, log in enumerate(logs):
        paths.append(folder / f"log{number}.csv" if isinstance(log, str) else log)
        if isinstance(log, str):
            paths[-1].write_text(log, encoding="utf-8")
    if meters:
        (path := folder / "meters.csv").write_text(meters, encoding="utf-8")
        settings["meters"] = path
    settings = Settings(records=paths, **settings)
    records = read_records(settings, sites_without_streets(settings))
    for log in records.logs:
        assert log.rows == log.used + sum(log.skipped.values())
    return records


def hours(events):
    """Car-hours, or space-hours."""
    return float(((events.end - events.start) * events.count).sum())


def written(times):
    moments = pd.Timestamp("1970-01-05") + pd.to_timedelta(times, unit="h")
    return list(moments.round("s").strftime("%Y-%m-%d %H:%M"))


def busy_days(days, meters=IDS, header="meter_id,arrival,departure"):
    """A half-hour stay at each meter in each hour from 08:00 to 17:00, on days of March 2024."""
    rows = (
        f"{meter},2024-03-{day:02} {hour:02}:10,2024-03-{day:02} {hour:02}:40\n"
        for day in days
        for hour in range(8, 18)
        for meter in meters
    )
    return f"{header}\n" * bool(header) + "".join(rows)
