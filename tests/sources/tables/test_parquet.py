import json

import duckdb
import pytest
import shapely
from pyproj import CRS

from parkgeo.errors import InputError
from tests.sources.meter_files import read, values


def write_parquet(path, columns, geo=None):
    metadata = f", KV_METADATA {{geo: $${json.dumps(geo)}$$}}" if geo else ""
    duckdb.connect().execute(f"COPY (SELECT {columns}) TO '{path}' (FORMAT parquet{metadata})")
    return path


@pytest.mark.parametrize(
    ("point", "about"),
    [((-88.2, 40.1), {}), ((397_712, 4_439_547), {"crs": CRS(26916).to_json_dict()})],
)
def test_geoparquet(tmp_path, point, about):
    column = {"encoding": "WKB", "geometry_types": ["Point"], **about}
    geo = {"version": "1.0.0", "primary_column": "shape", "columns": {"shape": column}}
    columns = f"'007' AS id, 1.25 AS rate, unhex('{shapely.Point(point).wkb_hex}') AS shape"
    meters = read(write_parquet(tmp_path / "meters [2].parquet", columns, geo))
    assert (values(meters, "record_id"), values(meters, "price")) == (["007"], [1.25])
    assert meters.records.geometry[0].coords[0] == pytest.approx((-88.2, 40.1), abs=1e-4)


def test_plain_parquet_and_one_that_is_cut_short(tmp_path):
    path = write_parquet(tmp_path / "m.parquet", "40.1 AS lat, -88.2 AS lon, 3 AS spaces")
    assert values(read(path), "spaces") == [3]
    path.write_bytes(path.read_bytes()[:60])
    with pytest.raises(InputError, match="cut short"):
        read(path)
