"""Blocks for records to be on, where there is no street map."""

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.sources.meters import read_meters
from parkgeo.sources.records import logs
from parkgeo.sources.records.observed import Sites
from parkgeo.sources.records.places import SITE_COLUMNS, named_in_records
from parkgeo.sources.street_names import street_key
from parkgeo.sources.tables import Table, columns_named, read_table
from parkgeo.sources.tables.projection import centres, local_metres
from parkgeo.sources.values import parse_number
from parkgeo.units import Floats, Ints

_BLOCK_COLUMNS = (
    "block(face)?(id|key|name|no|number)?|blk(id|no)",
    "(source)?ele?me?ntkey|(rd|road|street|curb|kerb)?seg(ment)?(id|key)|curbzoneid",
)
_GAP_M = 60
_BLOCK_M = 200


def sites_without_streets(settings: Settings) -> Sites:
    """Blocks from the meter file, or from the ids in the records where there is none."""
    if (
        settings.meters is None
        or settings.meters in settings.records
        or logs.is_log(settings.meters)
    ):
        meters = named_in_records(settings)
        names = pd.Series(None, index=meters.index, dtype="str")
        is_used = np.ones(len(meters), dtype=bool)
    else:
        found = read_meters(settings, located=False).records
        table = read_table(settings.meters, "--meters", layer=settings.layer, prefer=("blocks",))
        meters, is_used = found[SITE_COLUMNS].copy(), found["skip_reason"].isna().to_numpy()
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
