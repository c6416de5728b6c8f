"""What a city's records show of its drivers, with no plan."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Unpack

import numpy as np

from parkgeo import cores
from parkgeo.errors import InputError
from parkgeo.network.records import read_records, sites_without_streets
from parkgeo.outputs.calibration.files import write_calibration
from parkgeo.pipeline.layers import background_layer
from parkgeo.pipeline.place import find_place
from parkgeo.pipeline.today.calibration import Calibration, calibrate_sites
from parkgeo.pipeline.today.evidence import ASSUMED_FREQUENCY, calibrate_place
from parkgeo.pipeline.today.plausibility import doubts_about_records
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.settings.keywords import Keywords
from parkgeo.sources.street_map import credits_osm
from parkgeo.staging import require_writable

_log = logging.getLogger(__name__)


def calibrate(
    settings: Settings | None = None, *, out: str | Path | None = None, **values: Unpack[Keywords]
) -> Calibration:
    """Fit `records` by block, kind of day and hour. Streets are optional.

    Settings are passed as to `parkgeo.plan`. With `out`, write the table and a page of charts.
    """
    settings = (settings or Settings()).changed(**values)
    require_writable(out, "calibrate", settings.input_files)
    cores.limit_to(settings.cores)
    if not settings.records:
        raise InputError("Give the city's stays, transactions, citations or counts with --records.")
    if settings.streets or settings.city or settings.example:
        place = find_place(settings)
        result = replace(
            calibrate_place(place, settings),
            streets=background_layer(place),
            credits_osm=credits_osm(place.streets_as_read),
        )
    elif settings.beats:
        raise InputError("--beats are matched to blocks on streets. Add --streets or --city.")
    else:
        step(10, "Reading the records")
        sites = sites_without_streets(settings)
        name = settings.title or (settings.meters or settings.records[0]).stem
        frequency = np.full(len(sites.blocks), settings.present_frequency or ASSUMED_FREQUENCY)
        result = calibrate_sites(name, sites, read_records(settings, sites), settings, frequency)
    for doubt in doubts_about_records(result):
        _log.warning("%s", doubt.text, extra={"doubt": True})
    if out is not None:
        write_calibration(result, out)
    return result
