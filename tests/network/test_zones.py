import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from parkgeo.network.zones import Cells

CORNER = np.array([400_000.0, 6_700_000.0])


def lines_of(ends):
    return shapely.linestrings(np.array(ends, dtype=float) + CORNER)


def street(blocks):
    return lines_of([[(100 * i, 0), (100 * i + 100, 0)] for i in range(blocks)])


def checked_zones(lines, levels):
    cells = Cells.of(lines)
    zone = cells.zones(np.array(levels))
    outlines = cells.outlines(lines, zone)
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    for crs in (32635, 4326, 3857):
        shapes, points = (gpd.GeoSeries(g, crs=32635).to_crs(crs) for g in (outlines, middles))
        assert set(shapes.geom_type) == {"MultiPolygon"}
        assert shapes.is_valid.all()
        assert shapely.coverage_is_valid(shapes.to_numpy())
        holds = shapely.intersects(shapes.to_numpy()[:, None], points.to_numpy())
        assert (holds == (np.arange(len(shapes))[:, None] == zone)).all()
    return zone.tolist()


def test_a_single_block_has_a_zone():
    assert checked_zones(street(1), [2]) == [0]


def test_blocks_in_a_line_are_split_with_the_fastest_first():
    assert checked_zones(street(7), [1, 1, 1, 1, 3, 3, 3]) == [1, 1, 1, 1, 0, 0, 0]


def test_two_sides_of_a_street_share_the_faster_zone():
    zone = checked_zones(np.repeat(street(6), 2), [0, 0] * 3 + [0, 4] * 3)
    assert zone == [1] * 6 + [0] * 6


def test_a_slow_sliver_joins_its_neighbours_and_a_fast_one_stays():
    assert checked_zones(street(7), [2, 2, 2, 1, 2, 2, 2]) == [0] * 7
    assert checked_zones(street(7), [2, 2, 2, 3, 2, 2, 2]) == [1, 1, 1, 0, 2, 2, 2]


def test_a_slow_block_far_from_others_keeps_its_frequency():
    lines = np.append(street(4), lines_of([[(0, 3000), (100, 3000)]]))
    assert checked_zones(lines, [2, 2, 2, 2, 0]) == [0, 0, 0, 0, 1]


@pytest.mark.parametrize("seed", range(2))
def test_a_patchwork_city_has_few_zones(seed):
    corners = 100 * np.indices((18, 18)).reshape(2, -1).T
    lines = lines_of([[c, c + way] for c in corners for way in ((100, 0), (0, 100))])
    levels = np.random.default_rng(seed).integers(0, 6, len(lines))
    assert 2 <= len(set(checked_zones(lines, levels))) <= 12


near = st.sampled_from([0, 0.01, 0.3, 1.9, 2.1, 12, 50, 100, 100.5, 200, 900, 30_000])
block = st.tuples(near, near, st.sampled_from([(100, 0), (0, 100), (3, 4), (-700, 240)]))


@settings(max_examples=120)
@given(st.lists(st.tuples(block, st.integers(0, 3)), min_size=1, max_size=14))
def test_any_blocks_lie_each_in_one_valid_zone(blocks):
    lines = lines_of([[(x, y), (x + dx, y + dy)] for (x, y, (dx, dy)), _ in blocks])
    levels = np.array([level for _, level in blocks])
    zone = np.array(checked_zones(lines, levels))
    fastest = [levels[zone == number].max() for number in range(zone.max() + 1)]
    assert fastest == sorted(fastest, reverse=True)
