"""Match meter records to the stretches of street that they stand on."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.sources.street_names import street_key
from parkgeo.units import Bools, Floats, Ints

LOT_REACH_M = 150.0
_SAMPLE_SPACING_M = 10.0
_MAX_SAMPLES = 400
_NAME_BONUS_M = 20.0
_CROSSWISE_PENALTY_M = 25.0
_FLYOVER_PENALTY_M = 20.0
_MINOR_PENALTY_M = 15.0
_LAST_RESORT_PENALTY_M = 1000.0
_SHORTEST_PIECE_M = 15.0
_ON_CENTRELINE_M = 1.0
_TOUCHING_M = 0.01
_BATCH = 100_000
_OPPOSITE = {"left": "right", "right": "left", "both": "both"}


def snap(records: gpd.GeoDataFrame, stretches: gpd.GeoDataFrame, reach_m: float) -> pd.DataFrame:
    """A row for each record (by index label) and stretch (of `StreetNetwork.kerbs`) beside it.

    Rows hold the `share` of the record that lies there, its `side` of the stretch as drawn, its
    `offset_m` along it, and the record's own `kerb_m` there. A record far from any has no row.
    """
    shapes = _courses(records)
    samples = _samples(shapes)
    samples["is_lot"] = (records["kind"] == "lot").to_numpy()[samples["row"]]
    samples["reach_m"] = np.where(samples["is_lot"], LOT_REACH_M, reach_m)
    samples["key"] = _keys(records["street"])[samples["row"]]
    samples["side"] = records["side"].to_numpy()[samples["row"]]
    tree, keys = shapely.STRtree(stretches.geometry), _keys(stretches["street"])
    batches = (samples[start : start + _BATCH] for start in range(0, len(samples) + 1, _BATCH))
    near = pd.concat([_candidates(batch, stretches, tree, keys) for batch in batches])
    pieces = _pieces(_best_matches(near), stretches.length.to_numpy())
    return pieces.assign(record=records.index[pieces["row"]]).drop(columns="row")


def _keys(names: pd.Series) -> np.ndarray:
    codes, distinct = pd.factorize(names.fillna(""))
    return np.array([street_key(name) for name in distinct], dtype=object)[codes]


def _courses(records: gpd.GeoDataFrame) -> np.ndarray:
    """Each record as a line along the kerb if it has one, as a lot's outline, or as a point."""
    shapes = records.geometry.to_numpy().copy()
    is_lot = (records["kind"] == "lot").to_numpy()
    dimensions = shapely.get_dimensions(shapes)
    is_line = (dimensions == 1) & (shapely.length(shapes) > 0) & ~is_lot
    is_line &= shapely.get_type_id(shapes) != shapely.GeometryType.GEOMETRYCOLLECTION
    long_bays = np.flatnonzero((dimensions == 2) & ~is_lot & (shapely.length(shapes) > 40))
    axes = [_long_axis(bay) for bay in shapes[long_bays]]
    as_point = ~is_line & ~(is_lot & (dimensions == 2))
    shapes[as_point] = shapely.centroid(shapes[as_point])
    shapes[long_bays] = axes
    return shapes


def _long_axis(bay: shapely.Geometry) -> shapely.Geometry:
    corners = shapely.get_coordinates(shapely.oriented_envelope(bay))
    middles = (corners[:-1] + corners[1:]) / 2
    if len(middles) < 4:
        return bay.centroid
    return max(map(shapely.LineString, (middles[::2], middles[1::2])), key=shapely.length)


def _samples(shapes: np.ndarray) -> pd.DataFrame:
    """Points spread along each line, with its heading there; any other shape stands as it is."""
    length = np.where(shapely.get_dimensions(shapes) == 1, shapely.length(shapes), 0)
    count = np.clip(np.ceil(length / _SAMPLE_SPACING_M), 1, _MAX_SAMPLES).astype(int)
    row = np.repeat(np.arange(len(shapes)), count)
    position = np.arange(len(row)) - (np.cumsum(count) - count)[row] + 0.5
    step = (length / count)[row]
    where, heading = shapes[row], np.zeros(len(row), dtype=complex)
    lines, along = where[step > 0], (position * step)[step > 0]
    heading[step > 0] = heading_along(lines, along)
    where[step > 0] = shapely.line_interpolate_point(lines, along)
    return pd.DataFrame(
        {"row": row, "shape": where, "heading": heading, "kerb_m": step, "share": 1 / count[row]}
    )


def as_complex(points: np.ndarray) -> np.ndarray:
    return shapely.get_x(points) + 1j * shapely.get_y(points)


def heading_along(lines: np.ndarray, along: Floats) -> np.ndarray:
    """As complex numbers of length one."""
    behind = shapely.line_interpolate_point(lines, np.maximum(along - 1, 0))
    ahead = shapely.line_interpolate_point(lines, along + 1)
    return np.exp(1j * np.angle(as_complex(ahead) - as_complex(behind)))


def _candidates(
    samples: pd.DataFrame, stretches: gpd.GeoDataFrame, tree: shapely.STRtree, keys: np.ndarray
) -> pd.DataFrame:
    """Each sample's best street and best minor way, with a `score` in metres.

    The nearest may be the wrong one, at a corner or under a bridge, so more than distance counts.
    """
    shapes = samples["shape"].to_numpy()
    sample, stretch = tree.query(shapes, "dwithin", samples["reach_m"].to_numpy())
    near = samples.iloc[sample].reset_index(names="sample").assign(stretch=stretch)
    lines, points = tree.geometries[stretch], shapely.centroid(shapes)[sample]
    near["offset_m"] = offset = shapely.line_locate_point(lines, points)
    heading = heading_along(lines, offset)
    turn = near["heading"].to_numpy() * heading.conj()
    named = (near["key"].to_numpy() == keys[stretch]) & (keys[stretch] != "")
    score = shapely.distance(lines, shapes[sample])
    score += _CROSSWISE_PENALTY_M * turn.imag**2 - _NAME_BONUS_M * named
    foot = shapely.line_interpolate_point(lines, offset)
    aloft = shapely.dwithin(stretches["flyover"].to_numpy()[stretch], foot, _TOUCHING_M)
    end_on = np.minimum(offset, shapely.length(lines) - offset) < _TOUCHING_M
    score += _FLYOVER_PENALTY_M * _yielding(sample, aloft, named, end_on)
    # A car park can be checked from any street beside it.
    has_choice = near["is_lot"].to_numpy() & (stretches["closure"] != "").to_numpy()[stretch]
    last_resort = stretches["last_resort"].to_numpy()[stretch] | has_choice
    score += _LAST_RESORT_PENALTY_M * last_resort
    near["minor"] = stretches["minor"].to_numpy()[stretch]
    # Rounded, so that a tie falls the same way whichever projection the file was saved in.
    near["score"] = score.round(2)

    leftward = ((as_complex(points) - as_complex(foot)) * heading.conj()).imag
    measured = np.select(
        [leftward > _ON_CENTRELINE_M, leftward < -_ON_CENTRELINE_M], ["left", "right"], "both"
    )
    stated = near["side"].where(turn.real >= 0, near["side"].map(_OPPOSITE))
    near["side"] = np.where(stated.isin(_OPPOSITE), stated, measured)
    return near.sort_values(["sample", "score", "stretch"]).drop_duplicates(["sample", "minor"])


def _yielding(sample: Ints, aloft: Bools, named: Bools, end_on: Bools) -> Bools:
    """The candidates that give way to a street below or beside a flyover.

    Those are the flyover, unless it alone has the record's name, and any street that only ends
    near it, which would otherwise take the meters that do stand on a bridge.
    """
    aloft = aloft & ~(named & ~np.isin(sample, sample[named & ~aloft]))
    return aloft | (end_on & np.isin(sample, sample[aloft]))


def _best_matches(near: pd.DataFrame) -> pd.DataFrame:
    """A minor way competes on equal terms only once some kerb meter is plainly its own.

    Otherwise every lane would take the meters that stand at its mouth.
    """

    def best(penalised: pd.Series) -> pd.DataFrame:
        scored = near.assign(score=near["score"] + _MINOR_PENALTY_M * penalised)
        return scored.sort_values(["sample", "score", "stretch"]).drop_duplicates("sample")

    plain = best(near["minor"])
    return best(near["minor"] & ~near["stretch"].isin(plain["stretch"][~plain["is_lot"]]))


def _pieces(matched: pd.DataFrame, stretch_m: Floats) -> pd.DataFrame:
    """Sum the samples by stretch. A line's overhang past a corner stays with the rest of it."""
    matched = matched.assign(**{side: matched["side"] == side for side in _OPPOSITE})
    totals = dict.fromkeys(["share", "kerb_m", *_OPPOSITE], "sum") | {"offset_m": "mean"}
    pieces = matched.groupby(["row", "stretch"], as_index=False).agg(totals)
    pieces["side"] = np.array(list(_OPPOSITE))[pieces[list(_OPPOSITE)].to_numpy().argmax(axis=1)]
    by_record = pieces.groupby("row")["share"]
    substantial = pieces["kerb_m"] >= np.minimum(_SHORTEST_PIECE_M, stretch_m[pieces["stretch"]])
    kept = pieces[substantial | pieces.index.isin(by_record.idxmax())].copy()
    scale = by_record.transform("sum")[kept.index] / kept.groupby("row")["share"].transform("sum")
    kept[["share", "kerb_m"]] = kept[["share", "kerb_m"]].mul(scale, axis=0)
    return kept.drop(columns=list(_OPPOSITE)).reset_index(drop=True)
