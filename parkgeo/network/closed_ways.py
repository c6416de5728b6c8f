"""Find the streets that a drawn closure means.

A closure takes a street from corner to corner, and a path from junction to junction. Either
length is called a way here.
"""

import numpy as np
import pandas as pd
import shapely

from parkgeo.network.snapping import heading_along
from parkgeo.network.streets import StreetNetwork
from parkgeo.units import Bools, Ints

REACH_M = 25.0
"""How far from a street's center line its closure may be drawn, and its sidewalks may lie."""
_SAMPLE_SPACING_M = 4.0
_PARALLEL_COSINE = np.cos(np.radians(40))
_TRACED_M = 1.2
"""A line this near to the ways all along was copied from a layer of them."""
_OVERSHOOT_M = 30.0
"""A shape may reach this far past a corner without closing the next block."""
_LONGEST_BARRICADE_M = 80.0
_ROADWAY_M = 6.0
_PATH_PENALTY_M = 20.0
"""A shape on a sidewalk means the street beside it."""


class Ways:
    """A network's edges, grouped into the ways that a closure takes whole."""

    def __init__(self, network: StreetNetwork, *, on_foot: bool) -> None:
        edges, stretches = network.edges, network.stretches
        self.of_edge = len(stretches) + np.arange(len(edges))
        """By edge, its stretch, or else a number of its own beyond those of the stretches."""
        for stretch, (ahead, back) in enumerate(stretches[["forward", "backward"]].to_numpy()):
            self.of_edge[network.state_arc[list(ahead or back)] // 2] = stretch
        self._lines = edges.geometry.to_numpy()
        self._tree = shapely.STRtree(self._lines)
        self._length_m = np.bincount(self.of_edge, shapely.length(self._lines))
        self._is_path = ~edges["street"].to_numpy() & on_foot
        self._may_be_sidewalk = self._is_path & (edges["highway"] != "service").to_numpy()
        self._one_way_name = edges["name"].where(edges["flow"] != 0, "").to_numpy()

    def closed_by(self, shape: shapely.Geometry) -> Ints:
        """Return the ways that a point, line or polygon closes, or a collection of them."""
        if shape.geom_type.startswith(("Multi", "Geometry")):
            return np.unique([way for part in shape.geoms for way in self.closed_by(part)])
        if shape.area:
            return self._inside(shape)
        return self._under(shape) if shape.length else self._at(shape.centroid)

    def with_sidewalks(self, ways: Ints) -> Bools:
        """Return, by edge, whether it is of these ways or is a sidewalk of one."""
        is_closed = np.isin(self.of_edge, ways)
        streets = self._lines[is_closed & ~self._is_path]
        near = np.unique(self._tree.query(streets, "dwithin", REACH_M)[1])
        for path in near[self._may_be_sidewalk[near]]:
            beside = self._beside(self._lines[path])
            beside = beside[~self._is_path[beside["edge"]]].drop_duplicates("sample")
            along_m = beside["step_m"][np.isin(self.of_edge[beside["edge"]], ways)].sum()
            is_closed[path] |= along_m >= min(_OVERSHOOT_M, self._lines[path].length / 2)
        return is_closed

    def _at(self, point: shapely.Point) -> Ints:
        """A point in the very middle of an intersection closes all that meet there."""
        edges = self._tree.query(point, "dwithin", REACH_M)
        away_m = shapely.distance(self._lines[edges], point)
        away_m += _PATH_PENALTY_M * self._is_path[edges]
        return np.unique(self.of_edge[edges[away_m <= away_m.min(initial=np.inf) + _TRACED_M]])

    def _inside(self, area: shapely.Polygon) -> Ints:
        edges = self._tree.query(area, "intersects")
        inside_m = shapely.length(shapely.intersection(self._lines[edges], area))
        by_way = pd.Series(inside_m).groupby(self.of_edge[edges]).sum()
        return self._covered(by_way, share=0.8, enough_m=0.6 * by_way.max())

    def _under(self, line: shapely.LineString) -> Ints:
        beside = self._beside(line)
        score = beside["away_m"] + _PATH_PENALTY_M * self._is_path[beside["edge"]]
        best = beside.loc[score.sort_values(kind="stable").index].drop_duplicates("sample")
        nearest = beside.drop_duplicates("sample")

        def share_within(metres: float, samples: pd.DataFrame) -> float:
            return samples["step_m"][samples["away_m"] <= metres].sum() / line.length

        # A barricade near a corner also runs beside the cross street, but not on its roadway.
        is_on_roadway = share_within(_ROADWAY_M, best[~self._is_path[best["edge"]]]) > 0.5
        if not is_on_roadway and len(crossed := self._crossed(line, ~self._is_path, margin=0.3)):
            return crossed
        if share_within(_TRACED_M, nearest) > 0.9:
            return self._followed(nearest, line)
        # A rough line cannot mean just one roadway of a divided street.
        name = self._one_way_name[beside["edge"]]
        meant = beside["sample"].map(best.set_index("sample")["edge"])
        twins = beside[(name != "") & (name == self._one_way_name[meant])]
        followed = self._followed(pd.concat([best, twins]).drop_duplicates(), line)
        return (
            followed
            if len(followed)
            else self._crossed(line, np.ones_like(self._is_path), margin=0)
        )

    def _followed(self, samples: pd.DataFrame, line: shapely.LineString) -> Ints:
        along_m = samples["step_m"].groupby(self.of_edge[samples["edge"]]).sum()
        return self._covered(along_m, share=0.5, enough_m=0.4 * line.length)

    def _covered(self, covered_m: pd.Series, *, share: float, enough_m: float) -> Ints:
        """Return the ways of which a shape has this share, or more than a stub for its size."""
        ways = covered_m.index.to_numpy(dtype=int)
        needed_m = np.minimum(share * self._length_m[ways], min(_OVERSHOOT_M, enough_m))
        return ways[(covered_m >= needed_m) & (covered_m > 0)]

    def _crossed(self, line: shapely.LineString, among: Bools, margin: float) -> Ints:
        """Return the ways that a short line crosses, with this share of it to spare each side."""
        if line.length > _LONGEST_BARRICADE_M:
            return np.empty(0, dtype=int)
        edges = self._tree.query(line, "intersects")
        edges = edges[among[edges]]
        meetings = shapely.centroid(shapely.intersection(self._lines[edges], line))
        share = shapely.line_locate_point(line, meetings, normalized=True)
        # On a divided street the middle of the line is in the median.
        is_centered = len(edges) and margin <= share.mean() <= 1 - margin
        ways = np.unique(self.of_edge[edges])
        is_across = ~np.isin(ways, self.of_edge[self._beside(line)["edge"]])
        return ways[is_across & bool(is_centered)]

    def _beside(self, line: shapely.LineString) -> pd.DataFrame:
        """Return each edge that runs beside each sample of a line, the nearest first."""
        count = int(np.clip(np.ceil(line.length / _SAMPLE_SPACING_M), 1, 20_000))
        step_m = line.length / count
        along_m = (np.arange(count) + 0.5) * step_m
        points = shapely.line_interpolate_point(line, along_m)
        sample, edge = self._tree.query(points, "dwithin", REACH_M)
        lines = self._lines[edge]
        offset_m = shapely.line_locate_point(lines, points[sample])
        turn = heading_along(np.array([line]), along_m[sample]) / heading_along(lines, offset_m)
        is_abreast = (offset_m > 0) & (offset_m < shapely.length(lines) - 1e-6)
        away_m = shapely.distance(lines, points[sample])
        found = pd.DataFrame({"sample": sample, "edge": edge, "away_m": away_m, "step_m": step_m})
        is_parallel = np.abs(turn.real) >= _PARALLEL_COSINE
        return found[is_abreast & is_parallel].sort_values(["away_m", "edge"])
