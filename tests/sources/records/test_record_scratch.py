"""The log reader's use of the temporary folder and of memory."""

import gzip
import os
import shutil
import tempfile
import zipfile

import duckdb
import geopandas as gpd
import pytest

from parkgeo.errors import InputError
from parkgeo.sources.records import files, rows
from parkgeo.sources.tables import database
from tests.sources.records.logs_of_a_town import busy_days, read

TICKETS = gpd.GeoDataFrame(
    {
        "issued": ["2024-03-14 09:05", "2024-03-14 10:05"],
        "plate": ["ZQX191", "ZQX291"],
        "violation": "EXPIRED METER",
    },
    geometry=gpd.points_from_xy([-87.63, -87.64], [41.88, 41.885]),
    crs=4326,
)


def packed(tmp_path, form):
    """Return a zip or gzip of the tickets, in a folder within it where the archive can have one."""
    name, _, packing = f"tickets.{form}".rpartition(".")
    (folder := tmp_path / "loose" / "March 2024").mkdir(parents=True)
    if name.endswith("parquet"):
        table = TICKETS.to_wkt().astype(object)
        duckdb.connect().from_df(table).write_parquet(str(folder / name))
    else:
        driver = "OpenFileGDB" if name.endswith("gdb") else None
        TICKETS.to_crs(3435).to_file(folder / name, driver=driver)
    if packing == "zip":
        return tmp_path / shutil.make_archive(str(tmp_path / "all"), "zip", folder.parent)
    (path := tmp_path / f"{name}.gz").write_bytes(gzip.compress((folder / name).read_bytes()))
    return path


@pytest.mark.parametrize(
    "form", ["shp.zip", "gpkg.zip", "gdb.zip", "fgb.gz", "gpkg.gz", "parquet.zip", "parquet.gz"]
)
def test_a_packed_log_is_placed_by_its_shapes_and_never_copied_to_disk(tmp_path, monkeypatch, form):
    path, left, cleanup = packed(tmp_path, form), [], tempfile.TemporaryDirectory.cleanup
    (scratch := tmp_path / "scratch").mkdir()

    def look(self):
        left.extend(file for file in scratch.rglob("*") if file.is_file())
        cleanup(self)

    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(tempfile.TemporaryDirectory, "cleanup", look)
    records = read(tmp_path, path)
    assert sorted(records.tickets.block) == [0, 1]
    assert left == [] and "ZQX" not in repr(records.logs)


def test_packed_parquet_is_held_in_memory_on_windows_and_macs_too(tmp_path, monkeypatch):
    memory = pytest.importorskip("fsspec.implementations.memory")
    monkeypatch.delattr(os, "memfd_create", raising=False)
    test_a_packed_log_is_placed_by_its_shapes_and_never_copied_to_disk(
        tmp_path, monkeypatch, "parquet.zip"
    )
    assert not memory.MemoryFileSystem.store


def test_a_zip_with_a_damaged_part_is_refused(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", busy_days([4]))
    path.write_bytes(path.read_bytes().replace(b"A1", b"A7"))
    with pytest.raises(InputError, match="damaged"):
        read(tmp_path, path)


def test_a_large_gzip_that_is_cut_short_is_not_blamed_on_the_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_TOP_BYTES", 2000)
    whole = gzip.compress(busy_days(range(1, 29)).encode(), compresslevel=0)
    (path := tmp_path / "a.csv.gz").write_bytes(whole[: len(whole) // 2])
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, path)


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_too_little_memory_is_named_and_the_file_is_not_called_damaged(tmp_path, monkeypatch, form):
    (path := tmp_path / "log.csv").write_text(busy_days([4]))
    if form == "parquet":
        duckdb.connect().read_csv(str(path)).write_parquet(str(path := tmp_path / "log.parquet"))
    monkeypatch.setattr(database, "MEMORY_LIMIT", "1kB")
    with pytest.raises(InputError, match="too little memory"):
        read(tmp_path, path)


@pytest.mark.parametrize("step", ["_insert", "_coded"])
def test_a_full_disk_is_named_while_loading_and_afterwards(tmp_path, monkeypatch, step):
    def spill(self, *_):
        ((folder,),) = self._connection.sql("SELECT current_setting('temp_directory')").fetchall()
        raise duckdb.IOException(f'Could not write file "{folder}/1.tmp": No space left on device')

    monkeypatch.setattr(files, "_TOP_BYTES", 2000)
    monkeypatch.setattr(rows.Rows, step, spill)
    with pytest.raises(InputError, match="too little room in"):
        read(tmp_path, busy_days([4, 5]))
