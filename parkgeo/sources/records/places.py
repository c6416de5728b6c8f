"""The meters that logs name, where there is no meter file."""

from contextlib import suppress

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.errors import InputError
from parkgeo.model.overlaps import sessions_at_once
from parkgeo.settings import Settings
from parkgeo.sources.records import logs
from parkgeo.sources.records.clocks import read_times
from parkgeo.sources.records.ids import id_columns, meter_key
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.roles import parse_address
from parkgeo.sources.records.rows import Coded
from parkgeo.sources.tables import locate
from parkgeo.sources.tables.database import shortages_explained
from parkgeo.sources.tables.table import only
from parkgeo.sources.vocabulary import extended
from parkgeo.units import WGS84

SITE_COLUMNS = ["record_id", "street", "spaces", "time_limit", "price", "paid_hours", "geometry"]


def named_in_records(settings: Settings) -> gpd.GeoDataFrame:
    paths = settings.records or ((settings.meters,) if settings.meters else ())
    if not paths:
        raise InputError("Name a file or folder of records with --records.")
    with extended(settings.vocabulary), shortages_explained():
        found = [*map(_meters_of, logs.readings(logs.find_sources(paths, settings), settings))]
    meters = pd.concat(found).sort_values("spaces", ascending=False, kind="stable")
    meters = meters[~meters["record_id"].map(meter_key).duplicated()].sort_values("record_id")
    meters = meters.reindex(columns=SITE_COLUMNS).astype({"street": "str", "paid_hours": "str"})
    meters = gpd.GeoDataFrame(meters.reset_index(drop=True), geometry="geometry", crs=WGS84)
    meters.attrs["from_records"] = True
    return meters


def _places(reading: Reading) -> Coded:
    """Return each row's meter, or else its hundred-block."""
    if "id" in reading.columns:
        return reading.rows.coded(reading.columns["id"])
    top, addresses = reading.top, reading.address_columns.values()
    names = [name for name in id_columns(top, only_sure=True) if top.sample(name)]
    names = [n for n in names if reading.kind != "citations" or n not in addresses]
    names += [name for name in [reading.columns.get("street")] if name and not addresses]
    if names:
        # The likeliest name wins, unless it is far the emptier.
        most = max(map(top.filled, names))
        return reading.rows.coded(next(name for name in names if top.filled(name) > most / 2))
    if not addresses:
        raise InputError(
            f"No column of {reading.name} names a meter or an address. Give the meter file with "
            "--meters, or add --record-column id=NAME."
        )
    codes, texts = reading.addresses()
    parsed = (parse_address(text or "") for text in texts)
    blocks = pd.Series([found and f"{found[0] // 100 * 100} {found[1]}" for found in parsed])
    own, labels = blocks.factorize(use_na_sentinel=False)
    return Coded(own[codes], [label if isinstance(label, str) else None for label in labels])


def _meters_of(reading: Reading) -> pd.DataFrame:
    """Return a log's distinct places, with their coordinates and the spaces that it shows."""
    axes, column = reading.axes, _places(reading)
    meters = pd.DataFrame({"record_id": column.texts, "spaces": 1.0, "geometry": None})
    if axes:
        codes, table = reading.rows.distinct_rows(axes, reading.name)
        with suppress(InputError):  # The ids alone will do.
            shapes = locate(table, crs=reading.settings.crs, columns={r: r for r in axes}).shapes
            placed = np.flatnonzero(shapely.is_geometry(shapes)[codes])
            last = np.full(len(meters), -1)
            last[column.codes[placed]] = codes[placed]
            meters["geometry"] = only(shapes[last], last >= 0)
    if "spaces" in reading.columns:
        stated = pd.Series(reading.numbers("spaces")).groupby(column.codes).max()
        meters["spaces"] = stated.clip(lower=1).fillna(1)
    elif reading.kind in ("transactions", "stays"):
        # Only overlaps matter here, and they are the same in any zone.
        reading.settings = reading.settings.changed(timezone=reading.settings.timezone or "UTC")
        terms = pd.DataFrame(np.nan, meters.index, ["time_limit", "price", "opens", "closes"])
        terms = terms.assign(block=0, place="")
        rows = logs.entries(reading, read_times(reading, None), column.codes, terms)
        rows = rows[~rows["fingerprint"].duplicated()]
        meters["spaces"] = sessions_at_once(rows, meters["spaces"].to_numpy())
    return meters.dropna(subset="record_id")
