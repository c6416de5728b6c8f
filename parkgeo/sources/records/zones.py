"""From UTC to the city's own clock."""

from collections.abc import Mapping
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd
import tzfpy

from parkgeo.errors import InputError
from parkgeo.sources.records.observed import FIRST_MONDAY
from parkgeo.sources.records.reading import Reading
from parkgeo.units import Floats

Where = tuple[float, float] | None
"""The city's longitude and latitude, if the meters have any."""


def on_local_clock(
    reading: Reading, times: dict[str, Floats], offsets: Mapping[str, Floats | None], where: Where
) -> dict[str, Floats]:
    """A time with an offset other than UTC's is local already, unless a zone is given."""
    given = reading.settings.timezone or reading.top.header.get("time_zone")
    zone = _named(str(given)) if given else None
    stated = {
        role: offset
        for role, offset in offsets.items()
        if offset is not None and (zone or not np.nan_to_num(offset).any())
    }
    if not stated:
        return times
    if not zone and not where:
        raise InputError(
            f"The times in {reading.name} are in UTC. Add --timezone with the city's zone, such "
            "as America/Chicago, or with UTC if they are local times after all."
        )
    zone = zone or ZoneInfo(tzfpy.get_tz(*(where or (0, 0))))
    local = times | {
        role: np.where(np.isnan(offset), times[role], _local(times[role] - offset, zone))
        for role, offset in stated.items()
    }
    if given:
        if zone.key.startswith("Etc/GMT"):
            reading.notes.append(
                "Zones named Etc/GMT have their sign reversed, and no summer time."
            )
        return local
    if at_night(local["start"]) > 0.1 + 2 * at_night(times["start"]):
        reading.notes.append(
            "The times are marked as UTC, but were taken as local, since otherwise many would "
            f"fall at night. Add --timezone {zone.key} if they are in UTC."
        )
        return times
    reading.notes.append(
        f"Times in UTC were moved to {zone.key}, the city's zone. --timezone changes that."
    )
    return local


def _named(name: str) -> ZoneInfo:
    wanted = name.strip().lower().replace(" ", "_")
    for key in sorted(available_timezones(), key=lambda key: (not key.startswith("US/"), key)):
        if wanted in (key.lower(), key.lower().rpartition("/")[2]):
            return ZoneInfo(key)
    raise InputError(f'--timezone "{name}" is no known zone. Write it as America/Chicago.')


def _local(utc: Floats, zone: ZoneInfo) -> Floats:
    codes, half_hours = pd.factorize(np.floor(2 * utc))
    instants = pd.Timestamp(FIRST_MONDAY) + pd.to_timedelta(half_hours * 30, unit="min")
    ahead = instants.tz_localize("UTC").tz_convert(zone).tz_localize(None) - instants
    return utc + np.append(ahead.total_seconds() / 3600, np.nan)[codes]


def at_night(times: Floats) -> float:
    return float(np.mean((times[:: len(times) // 10_000 + 1] + 2) % 24 < 8))
