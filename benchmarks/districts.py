"""Blocks made from drawn districts, beside the real ones: `python -m benchmarks.districts`."""

import tempfile
from pathlib import Path

import geopandas as gpd
import shapely

from benchmarks.continuum_cities import CITIES
from parkgeo.network.blocks import KERB_M_PER_SPACE, USABLE_KERB_SHARE
from parkgeo.pipeline.place import find_place
from parkgeo.settings import Settings

MARGIN_M = 100
FEWEST_BLOCKS = 10


def districts_around(blocks: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the convex hull of each cluster of blocks, with the spaces that it really has."""
    clusters = shapely.get_parts(blocks.buffer(MARGIN_M).union_all())
    inside = [(cluster, blocks[blocks.within(cluster)]) for cluster in clusters]
    rows = [
        {"spaces": own["spaces"].sum(), "geometry": cluster.convex_hull}
        for cluster, own in inside
        if len(own) >= FEWEST_BLOCKS
    ]
    return gpd.GeoDataFrame(rows, crs=blocks.crs)


def compare(city: str, folder: Path) -> list[str]:
    settings = Settings(**CITIES[city])
    real = find_place(settings).blocks
    districts = districts_around(real)
    real = real[real.within(districts.union_all())]
    room = 2 * USABLE_KERB_SHARE * real["length_m"].sum() / KERB_M_PER_SPACE
    row = [city, f"{len(real)}", f"{real['spaces'].sum() / room:.0%}"]
    bare = districts[["geometry"]]
    for name, drawn in {"counted": districts, "priced": bare.assign(price=2), "bare": bare}.items():
        drawn.to_file(path := folder / f"{city} {name}.gpkg")
        made = find_place(Settings(streets=settings.streets, paid_zone=path)).blocks
        right = made["stretch"].isin(real["stretch"]).mean()
        row.append(f"{len(made):,}, {right:.0%}, {made['spaces'].sum() / real['spaces'].sum():.1f}")
    return row


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("Cambridge", "Columbus", "Santa Monica", "Vancouver"):
            print("|", " | ".join(compare(name, Path(scratch))), "|", flush=True)
