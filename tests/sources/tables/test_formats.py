"""The same meters, saved in each ordinary way, give the same records or a clear refusal."""

import gzip
import json
import zipfile

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from parkgeo.errors import InputError
from parkgeo.sources import limits
from parkgeo.sources.tables import find_column, read_table
from tests.sources.meter_files import NEAR, notes, read, values, write

FIELDS = pd.DataFrame(
    {
        "meter_id": ["007", "M2", "M3"],
        "street": ["Rue de l'Église", "Peña Avenue", 'The "Mall", North'],
        "hourly_rate": [1.25, 2.5, 0.75],
        "number_of_spaces": [2, 1, 12],
        "status": ["Active", "Removed", "Active"],
    }
)
LON, LAT = [-88.20731, -88.20741, -88.20751], [40.10251, 40.10261, 40.10271]
TABLE = FIELDS.assign(latitude=LAT, longitude=LON)
LAYER = gpd.GeoDataFrame(FIELDS, geometry=gpd.points_from_xy(LON, LAT), crs=4326)
CSV = TABLE.to_csv(index=False, lineterminator="\n")
GEOMETRIES = [json.loads(shapely.to_geojson(point)) for point in LAYER.geometry]
RECORDS = FIELDS.to_dict("records")


def assert_same_meters(meters):
    assert values(meters, "record_id") == ["007", "M2", "M3"]
    assert values(meters, "street") == FIELDS["street"].tolist()
    assert values(meters, "price") == [1.25, 2.5, 0.75]
    assert values(meters, "spaces") == [2, 1, 12]
    assert values(meters, "skip_reason") == [None, "removed", None]
    assert meters.records.geometry.x.tolist() == pytest.approx(LON, abs=1e-7)
    assert meters.records.geometry.y.tolist() == pytest.approx(LAT, abs=1e-7)
    assert not meters.records.has_z.any()


def with_location(cells):
    return FIELDS.assign(location=list(cells)).to_csv(index=False)


def features(geometries, key="properties"):
    return [{key: r, "geometry": g} for r, g in zip(RECORDS, geometries, strict=True)]


TEXTS = {
    "tabs": TABLE.to_csv(index=False, sep="\t"),
    "bars": TABLE.to_csv(index=False, sep="|"),
    "decimal commas": TABLE.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": TABLE.to_csv(index=False, decimal=","),
    "declared separator": "sep=;\n" + TABLE.to_csv(index=False, sep=";"),
    "title": "Meters, City of Urbana\nExported 2024\n,,,,,,\n" + CSV,
    "blank rows": "\n" + CSV.replace("\n", "\n\n,,,,,,\n"),
    "old Mac line ends": CSV.replace("\n", "\r"),
    "trailing separators": CSV.replace("\n", ",\n"),
    "header on every page": CSV.replace("M3", CSV.splitlines()[0] + "\nM3"),
    "total row": CSV + "Total,,4.5,15,,,\n",
    "shouted header": TABLE.rename(columns=lambda c: f" {c.upper().replace('_', ' ')}").to_csv(),
    "swapped axes": FIELDS.assign(latitude=LON, longitude=LAT).to_csv(index=False),
    "one swapped row": CSV.replace("40.10261,-88.20741", "-88.20741,40.10261"),
    "WKT": with_location(LAYER.geometry.force_3d().to_wkt()),
    "WKB": with_location(LAYER.geometry.to_wkb(hex=True)),
    "EWKT": with_location("SRID=3435;" + LAYER.geometry.to_crs(3435).to_wkt()),
    "GeoJSON cells": with_location(map(json.dumps, GEOMETRIES)),
    "pairs": with_location(f"({y}, {x})" for x, y in zip(LON, LAT, strict=True)),
    "pairs, longitude first": with_location(f"{x} {y}" for x, y in zip(LON, LAT, strict=True)),
    "GeoJSON": LAYER.to_json(ensure_ascii=False),
    "GeoJSON by the line": "\n".join(map(json.dumps, features(GEOMETRIES))),
    "GeoJSON with quoted numbers": json.dumps(
        features([g | {"coordinates": [*map(str, g["coordinates"])]} for g in GEOMETRIES])
    ),
    "JSON records": TABLE.to_json(orient="records"),
    "Esri JSON": json.dumps(
        {
            "spatialReference": {"wkid": 102100, "latestWkid": 3857},
            "features": features(
                [{"x": p.x, "y": p.y} for p in LAYER.to_crs(3857).geometry], "attributes"
            ),
        }
    ),
}


@pytest.mark.parametrize("form", TEXTS)
@pytest.mark.parametrize("near", [None, NEAR], ids=["alone", "with streets"])
def test_text_forms(tmp_path, form, near):
    (tmp_path / "download").write_bytes(TEXTS[form].encode())
    assert_same_meters(read(tmp_path / "download", near))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("form", ["decimal commas", "GeoJSON"])
def test_encodings(tmp_path, encoding, form):
    (tmp_path / "meters.txt").write_bytes(TEXTS[form].encode(encoding))
    meters = read(tmp_path / "meters.txt")
    assert_same_meters(meters)
    assert ("read as cp1252" in notes(meters)) == (encoding == "cp1252")


@pytest.mark.filterwarnings("ignore:.*(truncated|laundered)")
@pytest.mark.parametrize("suffix", ["shp", "shp.zip", "gpkg", "geojson", "kml", "kmz", "fgb"])
def test_gis_formats_in_feet(tmp_path, suffix):
    path = tmp_path / f"Peña meters.{suffix}"
    options = {"driver": "LIBKML"} if suffix.startswith("km") else {}
    options |= {"SPATIAL_INDEX": "NO"} if suffix == "fgb" else {}
    LAYER.to_crs(3435).to_file(path, **options)
    assert_same_meters(read(path))


def test_a_kml_file_with_folders_and_its_fields_in_balloons(tmp_path):
    folders = "".join(
        f"<Folder><name>Zone {x}</name><Placemark><description><![CDATA[<table>"
        + "".join(f"<tr><td>{name}</td><td>{value}</td></tr>" for name, value in record.items())
        + f"</table>]]></description><Point><coordinates>{x},{y},0</coordinates></Point>"
        "</Placemark></Folder>"
        for record, x, y in zip(RECORDS, LON, LAT, strict=True)
    )
    text = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    assert_same_meters(read(write(tmp_path, text, "meters.kml")))


def test_a_workbook_with_a_title_and_an_empty_sheet(tmp_path):
    with pd.ExcelWriter(tmp_path / "meters.xlsx", engine="openpyxl") as book:
        pd.DataFrame().to_excel(book, sheet_name="Sheet1")
        TABLE.to_excel(book, sheet_name="Meters", index=False, startrow=3, startcol=1)
        book.sheets["Meters"]["A1"] = "Parking meters"
    assert_same_meters(read(tmp_path / "meters.xlsx"))


def test_archives_with_folders_and_clutter(tmp_path):
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        archive.writestr("../../export/meters.csv", CSV)
        archive.writestr("export/README.txt", "Open data")
        archive.writestr("__MACOSX/export/._meters.csv", "\0\5")
    (tmp_path / "meters.csv.gz").write_bytes(gzip.compress(CSV.encode()))
    assert_same_meters(read(tmp_path / "download.zip"))
    assert_same_meters(read(tmp_path / "meters.csv.gz"))


@pytest.mark.filterwarnings("ignore:.*(truncated|laundered)")
def test_a_zip_of_several_shapefiles_names_them(tmp_path):
    LAYER.to_file(tmp_path / "Meters.shp", encoding="cp1252")
    LAYER[:1].to_file(tmp_path / "Signs.shp")
    parts = [part for part in tmp_path.iterdir() if part.suffix != ".cpg"]
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for part in parts:
            archive.write(part, f"data/{part.name}")
    with pytest.raises(InputError, match=r'2 layers: "Meters", "Signs"\. Pick one with --layer'):
        read(tmp_path / "all.zip")
    with pytest.raises(InputError, match='no layer "Bays"'):
        read(tmp_path / "all.zip", layer="Bays")
    assert_same_meters(read(tmp_path / "all.zip", layer="meters.shp"))
    assert_same_meters(read(f"{tmp_path}/all.zip|layername=Meters"))

    table = read_table(tmp_path / "Meters.dbf", "--beats")
    assert find_column(table, "route", "Number of spaces") == "number_of_"
    (tmp_path / "Meters.dbf").unlink()
    with pytest.raises(InputError, match=r'"Meters\.dbf" is not beside it'):
        read(tmp_path / "Meters.shp")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"", "is empty"),
        ("a.csv", b"id,lat,lon\n", "no rows of data"),
        ("a.csv", b"1,40.1,-88.2\n2,40.2,-88.2", "Add a first row that names the columns"),
        ("a.csv", b"id,address\n1,12 Main St", "has no coordinates.*--column x=NAME"),
        ("a.csv", b"lat,lon,rate\n40.1,-88.2,2\n40.1,-88.2,2,50", "3 column names, but 4 cells"),
        ("a.csv", b'lat,lon,street\n40.1,-88.2,"Oak\n40.2,-88.2,Elm\n', "Line 2 .* quotation mark"),
        ("a.csv", b"<!DOCTYPE html><html>Sign in", "a web page"),
        ("a.pdf", b"%PDF-1.7", "not in a format"),
        ("a.geojson", LAYER.to_json()[:200].encode(), "not valid JSON.*cut short"),
        ("a.json", b'{"error": "no such layer"}', "neither GeoJSON nor a list"),
        ("a.json", b'{"features": [], "exceededTransferLimit": true}', "only the first page"),
        ("a.zip", b"PK\x03\x04 half", "Cannot unzip"),
        ("a.gpkg", b"SQLite format 3\0 half", "Cannot read a.gpkg"),
        ("a.kml", b"<kml><Document><Placemark>", "a.kml"),
        ("a.xls", b"\xd0\xcf\x11\xe0 half", "as a spreadsheet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read(tmp_path / name)


def test_a_missing_file_names_its_flag(tmp_path):
    with pytest.raises(InputError, match=r"Cannot read .*gone\.csv.*Check --demand"):
        read_table(tmp_path / "gone.csv", "--demand")


@pytest.mark.parametrize(
    ("limit", "name", "unit"),
    [
        ("MAX_FILE_BYTES", "m.csv", "bytes"),
        ("MAX_COLUMNS", "m.csv", "columns"),
        ("MAX_ROWS", "m.csv", "rows"),
        ("MAX_ROWS", "m.geojson", "rows"),
        ("MAX_ROWS", "m.gpkg", "rows"),
        ("MAX_UNZIPPED_BYTES", "m.csv.zip", "bytes when unzipped"),
        ("MAX_UNZIPPED_BYTES", "m.csv.gz", "bytes when unzipped"),
        ("MAX_UNZIPPED_BYTES", "m.xlsx", "bytes when unzipped"),
        ("MAX_SHEET_CELLS", "m.xlsx", "cells"),
    ],
)
def test_inputs_over_a_limit_are_refused(tmp_path, monkeypatch, limit, name, unit):
    save = TABLE.to_csv if "csv" in name else TABLE.to_excel if "xlsx" in name else LAYER.to_file
    save(tmp_path / name)
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match=f"over the limit of 2 {unit}"):
        read(tmp_path / name)
