"""Match meter records to the stretches of street that they stand on."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.sources.street_names import street_key
from parkgeo.units import Floats

LOT_REACH_M = 150.0
_SAMPLE_SPACING_M = 10.0
_MAX_SAMPLES = 400
_NAME_BONUS_M = 20.0
_CROSSWISE_PENALTY_M = 25.0
_SHORTEST_PIECE_M = 15.0
_ON_CENTRELINE_M = 1.0
_BATCH = 100_000
_OPPOSITE = {"left": "right", "right": "left", "both": "both"}


def snap(records: gpd.GeoDataFrame, stretches: gpd.GeoDataFrame, reach_m: float) -> pd.DataFrame:
    """A row for each record (by index label) and stretch that it lies along.

    Rows hold the `share` of the record that lies there, its `side` of the stretch as drawn, its
    `offset_m` along it, and the record's own `kerb_m` there. A record far from any has no row.
    """
    shapes = _courses(records)
    samples = _samples(shapes)
    samples["reach_m"] = np.where(records["kind"] == "lot", LOT_REACH_M, reach_m)[samples["row"]]
    samples["key"] = _keys(records["street"])[samples["row"]]
    samples["side"] = records["side"].to_numpy()[samples["row"]]
    tree, keys = shapely.STRtree(stretches.geometry), _keys(stretches["street"])
    batches = (samples[start : start + _BATCH] for start in range(0, len(samples) + 1, _BATCH))
    matched = pd.concat([_best_matches(batch, tree, keys) for batch in batches])
    pieces = _pieces(matched, stretches.length.to_numpy())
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
    heading[step > 0] = _heading(lines, along)
    where[step > 0] = shapely.line_interpolate_point(lines, along)
    return pd.DataFrame(
        {"row": row, "shape": where, "heading": heading, "kerb_m": step, "share": 1 / count[row]}
    )


def _complex(points: np.ndarray) -> np.ndarray:
    return shapely.get_x(points) + 1j * shapely.get_y(points)


def _heading(lines: np.ndarray, along: Floats) -> np.ndarray:
    behind = shapely.line_interpolate_point(lines, np.maximum(along - 1, 0))
    ahead = shapely.line_interpolate_point(lines, along + 1)
    return np.exp(1j * np.angle(_complex(ahead) - _complex(behind)))


def _best_matches(samples: pd.DataFrame, tree: shapely.STRtree, keys: np.ndarray) -> pd.DataFrame:
    """Near a corner the nearest street may be the wrong one, so name and heading count too."""
    shapes = samples["shape"].to_numpy()
    sample, stretch = tree.query(shapes, "dwithin", samples["reach_m"].to_numpy())
    near = samples.iloc[sample].reset_index(names="sample").assign(stretch=stretch)
    lines, points = tree.geometries[stretch], shapely.centroid(shapes)[sample]
    near["offset_m"] = offset = shapely.line_locate_point(lines, points)
    heading = _heading(lines, offset)
    turn = near["heading"].to_numpy() * heading.conj()
    named = (near["key"].to_numpy() == keys[stretch]) & (keys[stretch] != "")
    score = shapely.distance(lines, shapes[sample])
    score += _CROSSWISE_PENALTY_M * turn.imag**2 - _NAME_BONUS_M * named
    # Rounded, so that a tie falls the same way whichever projection the file was saved in.
    near["score"] = score.round(2)

    on_street = _complex(shapely.line_interpolate_point(lines, offset))
    leftward = ((_complex(points) - on_street) * heading.conj()).imag
    measured = np.select(
        [leftward > _ON_CENTRELINE_M, leftward < -_ON_CENTRELINE_M], ["left", "right"], "both"
    )
    stated = near["side"].where(turn.real >= 0, near["side"].map(_OPPOSITE))
    near["side"] = np.where(stated.isin(_OPPOSITE), stated, measured)
    return near.sort_values(["sample", "score", "stretch"]).drop_duplicates("sample")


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
