"""Divide the metered area into a few zones, each with the frequency that its blocks need.

Every block has the ground nearest to it. Touching blocks of one frequency make a *patch*. A
sliver of a patch is drawn into a faster one beside it, never a slower one, and a small patch
becomes a part of the nearest large one of its frequency.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree, Voronoi

from parkgeo.units import Floats, Ints

MARGIN_M = 50.0
"""How far a zone reaches beyond its outermost streets."""
REACH_M = 100.0
"""Streets within twice this of each other have no gap between their zones."""

_SITES_ALONG = (0.15, 0.85)
_SAME_SPOT_M = 2.0
_SLIVER_BLOCKS, _SLIVER_SHARE = 3, 0.005
_ZONE_BLOCKS, _ZONE_SHARE = 3, 0.04
_GRID_M = 0.1
_LONGEST_SIDE_M = 150.0


@dataclass(frozen=True, eq=False)
class Cells:
    """The Voronoi cells of points along the blocks. They do not depend on any policy."""

    sites: Floats
    """The blocks' midpoints, in order, and then further points."""
    site_block: Ints
    spot: Ints
    """By block. Blocks with one midpoint, like the sides of a street, share a spot."""
    borders: Floats
    """The two ends of each line between cells."""
    border_blocks: Ints
    touching: Ints
    """Pairs of blocks whose ground meets."""

    @classmethod
    def of(cls, lines: np.ndarray) -> Self:
        """From the blocks' lines, in metres."""
        count = len(lines)
        middles, *others = (
            shapely.get_coordinates(shapely.line_interpolate_point(lines, share, normalized=True))
            for share in (0.5, *_SITES_ALONG)
        )
        sites, tree = np.vstack([middles, *others]), KDTree(middles)
        clear = tree.query(sites)[0] > _SAME_SPOT_M
        clear[:count] = True
        sites, site_block = sites[clear], np.flatnonzero(clear) % count
        twins = tree.query_pairs(_SAME_SPOT_M, output_type="ndarray")

        # Four distant corners close every cell, even of one block or of blocks in a line.
        centre = sites.mean(axis=0)
        far = 4 * (np.abs(sites - centre).max() + REACH_M)
        diagram = Voronoi(
            np.vstack([sites - centre, far * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])])
        )
        inner = (diagram.ridge_points < len(sites)).all(axis=1)
        pairs = diagram.ridge_points[inner]
        near = np.linalg.norm(sites[pairs[:, 0]] - sites[pairs[:, 1]], axis=1) < 2 * REACH_M
        return cls(
            sites=sites,
            site_block=site_block,
            spot=_components(count, twins),
            borders=diagram.vertices[np.array(diagram.ridge_vertices)[inner]] + centre,
            border_blocks=site_block[pairs],
            touching=np.unique(np.vstack([np.sort(site_block[pairs[near]]), twins]), axis=0),
        )

    def zones(self, levels: Ints) -> Ints:
        """By block, its zone, numbered from 0 with the fastest and largest first.

        `levels` ranks the frequency that each block needs.
        """
        levels = self._without_slivers(_largest_in(self.spot, levels)[self.spot])
        patch = self._patches(levels)
        size = np.bincount(patch)[patch]
        enough = max(_ZONE_BLOCKS, _ZONE_SHARE * len(levels))
        middles = self.sites[: len(levels)]
        for level in np.unique(levels):
            own = np.flatnonzero(levels == level)
            large = size[own] >= min(enough, size[own].max())
            if size[own].max() < enough:
                patch[own] = patch[own[0]]
            elif not large.all():
                hosts, guests = own[large], own[~large]
                _, first, which = np.unique(patch[guests], return_index=True, return_inverse=True)
                nearest = KDTree(middles[hosts]).query(middles[guests[first]])[1]
                patch[guests] = patch[hosts[nearest]][which]
        _, first, zone, blocks = np.unique(
            patch, return_index=True, return_inverse=True, return_counts=True
        )
        return np.lexsort((-blocks, -levels[first])).argsort()[zone]

    def outlines(self, lines: np.ndarray, zone: Ints) -> np.ndarray:
        """A MultiPolygon for each zone.

        All are cut from one set of lines on a grid, so that neighbours share every corner and
        stay apart in any projection.
        """
        strips = shapely.buffer(shapely.simplify(lines, 3.0), REACH_M, quad_segs=4)
        ground = shapely.union_all(strips).buffer(MARGIN_M - REACH_M, quad_segs=4).simplify(2.0)
        sides = zone[self.border_blocks]
        borders = shapely.linestrings(self.borders[sides[:, 0] != sides[:, 1]])
        shapely.prepare(ground)
        borders = borders[shapely.intersects(ground, borders)]
        cuts = shapely.segmentize([ground.boundary, *borders], _LONGEST_SIDE_M)
        faces = shapely.get_parts(shapely.polygonize([shapely.union_all(cuts, grid_size=_GRID_M)]))
        within = shapely.get_coordinates(shapely.point_on_surface(faces))
        owner = zone[self.site_block[KDTree(self.sites).query(within)[1]]]
        owner[~shapely.contains_xy(ground, within)] = -1
        merged = [shapely.union_all(faces[owner == number]) for number in range(zone.max() + 1)]
        parts, index = shapely.get_parts(merged, return_index=True)
        return shapely.multipolygons(parts, indices=index)

    def _patches(self, levels: Ints) -> Ints:
        ends = levels[self.touching]
        return _components(len(levels), self.touching[ends[:, 0] == ends[:, 1]])

    def _without_slivers(self, levels: Ints) -> Ints:
        smallest = max(_SLIVER_BLOCKS, _SLIVER_SHARE * len(levels))
        block, beside = np.vstack([self.touching, self.touching[:, ::-1]]).T
        top = levels.max()
        for level in np.unique(levels)[:-1]:
            patch = self._patches(levels)
            sliver = (levels == level) & (np.bincount(patch)[patch] < smallest)
            upward = sliver[block] & (levels[beside] > level)
            next_up = np.full(patch.max() + 1, top + 1)
            np.minimum.at(next_up, patch[block[upward]], levels[beside[upward]])
            levels = np.where(next_up[patch] <= top, next_up[patch], levels)
        return levels


def _components(count: int, pairs: Ints) -> Ints:
    graph = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(int)


def _largest_in(group: Ints, values: Ints) -> Ints:
    largest = np.zeros(group.max() + 1, dtype=int)
    np.maximum.at(largest, group, values)
    return largest
