"""Blocks for records to be on, where there is no street map."""

from contextlib import suppress

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from parkgeo.errors import InputError
from parkgeo.model.overlaps import sessions_at_once
from parkgeo.settings import Settings
from parkgeo.sources.meters import read_meters
from parkgeo.sources.records import logs
from parkgeo.sources.records.ids import id_columns, meter_key
from parkgeo.sources.records.observed import Sites
from parkgeo.sources.records.positions import axes_of, positions
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.roles import parse_address
from parkgeo.sources.records.rows import Coded
from parkgeo.sources.street_names import street_key
from parkgeo.sources.tables import Table, columns_named, locate, read_table
from parkgeo.sources.tables.database import shortages_explained
from parkgeo.sources.tables.projection import centres, local_metres
from parkgeo.sources.tables.table import only
from parkgeo.sources.values import parse_number
from parkgeo.sources.vocabulary import extended
from parkgeo.units import WGS84, Floats, Ints

_BLOCK_COLUMNS = (
    "block(face)?(id|key|name|no|number)?|blk(id|no)",
    "(source)?ele?me?ntkey|(rd|road|street|curb|kerb)?seg(ment)?(id|key)|curbzoneid",
)
_GAP_M = 60
_BLOCK_M = 200
_KEPT = ["record_id", "street", "spaces", "time_limit", "price", "paid_hours", "geometry"]


def sites_without_streets(settings: Settings) -> Sites:
    """Blocks from the meter file, or from the ids in the records where there is none."""
    if (
        settings.meters is None
        or settings.meters in settings.records
        or logs.is_log(settings.meters)
    ):
        meters = _named_in_records(settings)
        names = pd.Series(None, index=meters.index, dtype="str")
        is_used = np.ones(len(meters), dtype=bool)
    else:
        found = read_meters(settings, located=False).records
        table = read_table(settings.meters, "--meters", layer=settings.layer, prefer=("blocks",))
        meters, is_used = found[_KEPT].copy(), found["skip_reason"].isna().to_numpy()
        names = _block_names(table, meters)
        if meters["spaces"].isna().all():
            for column in columns_named(table, ".*(spacecount|spaces|capacity)")[:1]:
                meters["spaces"] = table.parsed(column, parse_number)
    if not is_used.any():
        raise InputError("Every meter was skipped. `parkgeo inspect` on the meter file says why.")
    used = meters[is_used]
    keys = names[is_used].astype(object)
    is_loose = keys.isna().to_numpy()
    keys[is_loose] = _neighbours(used[is_loose]).tolist()
    meters["block"] = -1
    meters.loc[is_used, "block"] = keys.factorize()[0]
    groups = meters[is_used].fillna({"spaces": 1}).assign(name=names).groupby("block")
    blocks = groups.agg(
        name=("name", "first"),
        meter=("record_id", "first"),
        street=("street", "first"),
        spaces=("spaces", "sum"),
    ).reset_index(drop=True)
    label = blocks["name"].fillna(blocks["meter"])
    repeat = label.groupby(label).cumcount()
    blocks["block_id"] = label.where(repeat == 0, label + " (" + (repeat + 1).astype(str) + ")")
    return Sites(blocks[["block_id", "street", "spaces"]].fillna({"street": ""}), meters)


def _block_names(table: Table, meters: gpd.GeoDataFrame) -> pd.Series:
    """The file's own blocks. A bare hundred, such as "600", is a block only with its street."""
    points = centres(meters.geometry.to_numpy())
    metres = pd.DataFrame(local_metres(points, np.nan_to_num(points[:, 1]).max(initial=-90)))
    for column in columns_named(table, *_BLOCK_COLUMNS):
        own = table.text(column)
        for names in (own, own + " " + meters["street"]):
            groups = metres.groupby(names)
            sizes = (groups.max() - groups.min()).max(axis="columns")[groups.size() > 1]
            if names.notna().mean() > 0.5 and not (sizes > 2 * _BLOCK_M).mean() > 0.1:
                return names
    return pd.Series(None, index=meters.index, dtype="str")


def _neighbours(meters: gpd.GeoDataFrame) -> Ints:
    """Meters on one street with no wide gap between them, cut into lengths of about a block."""
    points = centres(meters.geometry.to_numpy())
    labels, placed = np.arange(len(meters)), np.flatnonzero(np.isfinite(points[:, 0]))
    if len(placed) < 2:
        return labels
    metres: Floats = local_metres(points[placed], float(np.median(points[placed, 1])))
    street = meters["street"].iloc[placed].fillna("").map(street_key).factorize()[0]
    apart = np.column_stack([metres, street * 2.0 * _GAP_M])
    first, second = KDTree(apart).query_pairs(_GAP_M, output_type="ndarray").T
    links = coo_array((np.ones(len(first)), (first, second)), shape=(len(placed),) * 2)
    runs = connected_components(links, directed=False)[1]
    for run, own in pd.Series(runs).groupby(runs).indices.items():
        # Rounding to 10 m keeps the clustering small where a whole district is one run.
        spots, spot = np.unique(np.round(metres[own], -1), axis=0, return_inverse=True)
        parts = np.ones(1, dtype=int)
        if len(spots) > 1:
            parts = fcluster(linkage(spots, "complete"), _BLOCK_M, "distance")
        labels[placed[own]] = len(meters) * (1 + run) + parts[spot]
    return labels


def _named_in_records(settings: Settings) -> gpd.GeoDataFrame:
    paths = settings.records or ((settings.meters,) if settings.meters else ())
    if not paths:
        raise InputError("Name a file or folder of records with --records.")
    with extended(settings.vocabulary), shortages_explained():
        found = [*map(_meters_of, logs.readings(logs.find_sources(paths, settings), settings))]
    meters = pd.concat(found).sort_values("spaces", ascending=False, kind="stable")
    meters = meters[~meters["record_id"].map(meter_key).duplicated()].sort_values("record_id")
    meters = meters.reindex(columns=_KEPT).astype({"street": "str", "paid_hours": "str"})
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
    axes, column = axes_of(reading), _places(reading)
    meters = pd.DataFrame({"record_id": column.texts, "spaces": 1.0, "geometry": None})
    if axes:
        codes, table = positions(reading, axes)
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
        rows = logs.entries(reading, logs.timed(reading, None), column.codes, terms)
        rows = rows[~rows["fingerprint"].duplicated()]
        meters["spaces"] = sessions_at_once(rows, meters["spaces"].to_numpy())
    return meters.dropna(subset="record_id")
