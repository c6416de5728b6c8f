"""Time and memory of reading generated meter files: `python -m benchmarks.reading [ROWS ...]`."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import geopandas as gpd
import numpy as np

from parkgeo.settings import Settings
from parkgeo.sources.meters import read_meters

SIZES = (35_000, 350_000)
FORMATS = (".csv", ".geojson", ".gpkg", ".shp.zip", ".xlsx")


def generated_meters(count: int) -> gpd.GeoDataFrame:
    """Made-up meters, 6 m apart, of which one row in ten is an older version of another."""
    random = np.random.default_rng(0)
    meter = np.arange(count) % (count * 9 // 10)
    lon, lat = -74 + meter % 2000 * 7e-5, 40.6 + meter // 2000 * 9e-4
    rates, limits = random.integers(4, 24, count) / 4, random.choice([1, 2, 4], count)
    columns = {
        "METER_ID": [f"M{number}" for number in meter],
        "STREET": [f"{number % 2000} W {number // 2000 + 1} ST" for number in meter],
        "STATUS": random.choice(
            ["Active", "Removed", "Out of Service"], count, p=[0.9, 0.05, 0.05]
        ),
        "POLICY": [f"${r:.2f}/hr {h} hr 9a-6p MON-SAT" for r, h in zip(rates, limits, strict=True)],
        "UPDATED": np.where(meter == np.arange(count), "2024-05-01", "2019-11-12"),
        "LATITUDE": lat.round(7),
        "LONGITUDE": lon.round(7),
    }
    return gpd.GeoDataFrame(columns, geometry=gpd.points_from_xy(lon, lat), crs="EPSG:4326")


def write(meters: gpd.GeoDataFrame, path: Path) -> None:
    if path.suffix == ".csv":
        meters.drop(columns="geometry").to_csv(path, index=False)
    elif path.suffix == ".xlsx":
        meters.drop(columns="geometry").to_excel(path, index=False)
    else:
        meters.to_file(path, driver="ESRI Shapefile" if path.suffix == ".zip" else None)


def measure(path: Path) -> None:
    start = time.process_time()
    rows = len(read_meters(Settings(meters=path)).records)
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
    size_mb = path.stat().st_size / 2**20
    print(f"| {path.suffix} | {rows:,} | {size_mb:.0f} | {seconds:.1f} | {peak_mb:.0f} |")


def main(arguments: list[str]) -> None:
    match arguments:
        case ["write", count, path]:
            write(generated_meters(int(count)), Path(path))
        case ["measure", path]:
            measure(Path(path))
        case sizes:
            print("| Format | Rows | File MB | CPU seconds | Peak MB |\n|---|---|---|---|---|")
            for suffix in FORMATS:
                for size in sizes or SIZES:
                    _in_fresh_processes(str(size), suffix)


def _in_fresh_processes(size: str, suffix: str) -> None:
    """Writing the file must not count towards the peak memory of reading it."""
    sys.stdout.flush()
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / f"meters{suffix}")
        for step in (["write", size, path], ["measure", path]):
            subprocess.run([sys.executable, "-m", "benchmarks.reading", *step], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
