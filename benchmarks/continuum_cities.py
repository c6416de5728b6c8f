"""The real cities on which the estimate is fitted and judged."""

from pathlib import Path
from typing import Any

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def _city(folder: str, streets: str, meters: str | None = None, **more: str) -> dict[str, Any]:
    place = DATA / folder
    return {"streets": place / streets, "meters": meters and place / meters, **more}


CITIES = {
    "Berlin": _city("berlin", "kreuzberg_drive_overpass.json"),
    "Boston": _city("boston", "back_bay_drive_overpass.json", "Parking_Meters.zip"),
    "Cambridge": _city(
        "cambridge_ma",
        "Cambridge_Massachusetts_graph.graphml",
        "TRAFFIC_MeteredParkingSpaces.geojson",
    ),
    "Columbus": _city(
        "columbus", "columbus.osm.pbf", "Parking_Meters_stateplane.csv", crs="EPSG:3735"
    ),
    "Helsinki": {"example": "helsinki"},
    "Madrid": _city(
        "madrid", "salamanca_drive_overpass.json", "Parquimetros_2023_08.csv", crs="EPSG:25830"
    ),
    "Portland": _city(
        "portland", "portland-central-filtered.osm.pbf", "downtown_portland_2020-07-30.curblr.json"
    ),
    "Santa Monica": _city("santa_monica", "santa_monica_drive_overpass.json", "Parking_Meters.csv"),
    "Vancouver": _city("vancouver", "vancouver_canada.osm.pbf", "parking-meters.csv"),
}
