"""Time the reading of a large centerline layer: python -m benchmarks.centerlines."""

import resource
import tempfile
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from parkgeo.network.streets import build_network
from parkgeo.settings import Settings
from parkgeo.sources.centerlines import read_centerlines

STREETS_EACH_WAY = 225
BLOCK_FEET = 300


def grid_layer() -> gpd.GeoDataFrame:
    """A third of the streets are one-way, and one line in 50 stops short of its corner."""
    random = np.random.default_rng(0)
    street, block = np.indices((STREETS_EACH_WAY, STREETS_EACH_WAY - 1)).reshape(2, -1, 1)
    eastward = np.stack(np.broadcast_arrays(block + np.linspace(0, 1, 5), street), axis=-1)
    points = BLOCK_FEET * np.concatenate([eastward, eastward[..., ::-1]]) + (1_100_000, 1_850_000)
    points[:, 1:-1] += random.normal(0, 3, (len(points), 3, 2))
    points[random.random(len(points)) < 0.02, 0] += 5
    number = np.tile(street.ravel(), 2)
    cells = {
        "STREET_NAM": [f"No {n}" for n in number],
        "STREET_TYP": np.repeat(["ST", "AVE"], len(street)),
        "ONEWAY": np.array(["B", "B", "FT", "B", "B", "TF"])[number % 6],
        "ROADCLASS": np.where(number % 8, "Local", "Arterial"),
    }
    return gpd.GeoDataFrame(cells, geometry=shapely.linestrings(points), crs=3435)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        grid_layer().to_file(path := Path(folder, "streets.shp"))
        started = time.process_time()
        street_map = read_centerlines(path, Settings())
    read = time.process_time()
    build_network(street_map, "drive")
    print(
        f"{len(street_map.ways):,} lines: {read - started:.0f} CPU seconds to read, "
        f"{time.process_time() - read:.0f} to build the network, "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB at most"
    )


if __name__ == "__main__":
    main()
