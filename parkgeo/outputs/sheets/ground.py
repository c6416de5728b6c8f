"""A plan's streets and blocks in metres, and the streets that a line follows."""

import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from parkgeo.outputs.map.data import merged_streets
from parkgeo.outputs.map.frame import local_crs
from parkgeo.pipeline.plan import Plan
from parkgeo.units import WGS84

_ON_STREET_M = 3
_PAVEMENT_M = 20
"""A nameless path this near a street, and parallel to it, goes by the street's name."""


class Ground:
    def __init__(self, plan: Plan) -> None:
        self.crs = local_crs(plan)
        self._to_metres = Transformer.from_crs(WGS84, self.crs, always_xy=True)
        edges = plan.streets.to_crs(self.crs)
        self._edges = edges.geometry.to_numpy()
        self._names = plan.streets["name"].to_numpy(dtype=object)
        streets = merged_streets(edges).explode(ignore_index=True)
        self._streets = pd.DataFrame(streets[["rank", "name"]]).assign(line=list(streets.geometry))
        self._street_tree = streets.sindex
        self._tree = shapely.STRtree(self._edges)
        self.blocks = {block.block_id: block for block in plan.blocks.to_crs(self.crs).itertuples()}
        self._named = np.flatnonzero(self._names != "")
        self._named_tree = shapely.STRtree(self._edges[self._named])
        points, edge = shapely.get_coordinates(self._edges, return_index=True)
        is_end = (np.diff(edge, prepend=-1) != 0) | (np.diff(edge, append=-1) != 0)
        self._junctions = set(_keys(points[is_end]))

    def project(self, line: shapely.LineString) -> shapely.LineString:
        return shapely.transform(line, self._to_metres.transform, interleaved=False)

    def streets_in(self, area: shapely.Polygon) -> pd.DataFrame:
        """The `rank`, `name` and `line` of each unbroken length of street."""
        return self._streets.take(np.sort(self._street_tree.query(area)))

    def crossing(self, point: shapely.Point, street: str) -> str:
        """What meets this street here, by name if it has one."""
        names = self._names[np.sort(self._tree.query(point, "dwithin", _ON_STREET_M))]
        nameless = "the end" if len(names) == 1 else "a side lane" if "" in names else ""
        return next((name for name in names if name not in ("", street)), nameless * bool(street))

    def follow(self, line: shapely.LineString) -> tuple[np.ndarray, np.ndarray]:
        """The line cut at every junction, and the name of each piece's street."""
        points = shapely.get_coordinates(shapely.remove_repeated_points(line))
        inner = [i for i, key in enumerate(_keys(points[1:-1]), 1) if key in self._junctions]
        # A junction ends one piece and starts the next.
        point = np.sort([*range(len(points)), *inner])
        pieces = shapely.linestrings(
            points[point], indices=(np.diff(point, prepend=-1) == 0).cumsum()
        )
        middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
        names = np.full(len(pieces), "", dtype=object)
        piece, edge = self._tree.query_nearest(middles, _ON_STREET_M, all_matches=False)
        names[piece] = self._names[edge]

        nameless = np.flatnonzero(names == "")
        piece, edge = self._named_tree.query_nearest(
            middles[nameless], _PAVEMENT_M, all_matches=False
        )
        piece, edge = nameless[piece], self._named[edge]
        probes = [shapely.get_point(pieces[piece], 0), shapely.get_point(pieces[piece], -1)]
        away = shapely.distance([*probes, middles[piece]], self._edges[edge])
        beside = np.ptp(away, axis=0) < shapely.length(pieces[piece]) / 3
        names[piece[beside]] = self._names[edge[beside]]
        return pieces, names


def _keys(points: np.ndarray) -> list[tuple[float, float]]:
    return list(map(tuple, points.round(2).tolist()))
