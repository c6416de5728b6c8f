"""Place each log while it is open, since only one at a time fits in memory."""

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.network.records.joins import join, middle_of
from parkgeo.network.records.units import Units
from parkgeo.settings import Settings
from parkgeo.sources.records import logs
from parkgeo.sources.records.clocks import read_times
from parkgeo.sources.records.findings import measured
from parkgeo.sources.records.ids import MeterFile
from parkgeo.sources.records.observed import Records, Sites
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.tables.database import shortages_explained
from parkgeo.sources.vocabulary import extended


def read_records(settings: Settings, sites: Sites) -> Records:
    """Read `settings.records`, and join them to `sites`."""
    if not settings.records:
        raise InputError("Name a file or folder of records with --records.")
    with extended(settings.vocabulary), shortages_explained():
        units, meters, where = Units(sites), MeterFile(settings, sites), middle_of(sites)
        read: dict[Reading, pd.DataFrame] = {}
        for reading in logs.readings(logs.find_sources(settings.records, settings), settings):
            reading.has_meter_file = not sites.meters.attrs.get("from_records")
            times = read_times(reading, where)
            read[reading] = logs.entries(
                reading, times, join(reading, meters, units), units.table()
            )
        return measured(read, units.supply())
