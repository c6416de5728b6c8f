"""The cache saves work, and nothing that happens to it or to the inputs changes a result."""

import datetime
import os
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count

import geopandas as gpd
import pandas as pd
import pytest

from parkgeo import InputError, Settings
from parkgeo.pipeline.place import cache, cache_keys, find_place, street_blocks
from parkgeo.sources.street_map import Geocoded
from tests.support import ROOT
from tests.town import LOCAL, grid, town_files, write_meters, write_polygon, write_streets

BOTH = ["build_network", "build_blocks"]


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv("PARKGEO_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "places"


@pytest.fixture
def town(tmp_path):
    return town_files(tmp_path)


@pytest.fixture
def built(monkeypatch):
    """The slow steps that were taken."""
    taken = []
    for name in BOTH:

        def counted(*arguments, name=name, real=getattr(street_blocks, name), **options):  # noqa: B008
            taken.append(name)
            return real(*arguments, **options)

        monkeypatch.setattr(street_blocks, name, counted)
    return taken


def place(**values):
    return find_place(Settings(**values))


def assert_same(one, other):
    for name in ("blocks", "links", "meters"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)
    for name in ("name", "notes", "doubts", "currency"):
        assert getattr(one, name) == getattr(other, name)
    assert one.network.crs == other.network.crs
    assert (one.routing.travel.graph != other.routing.travel.graph).nnz == 0
    assert one.routing.trace([1, 2]) == other.routing.trace([1, 2])


def test_another_policy_skips_the_streets_and_blocks(town, built):
    first = place(**town)
    assert_same(first, place(**town, fine=50, wage=30, officers=2, seed=4))
    assert built == BOTH


@pytest.mark.parametrize(
    ("change", "again"),
    [
        ({"mode": "walk"}, BOTH),
        ({"day": "sunday"}, BOTH),
        ({"each_side": True}, ["build_blocks"]),
        ({"price": 1.0}, ["build_blocks"]),
        ({"columns": {"spaces": "1"}}, ["build_blocks"]),
    ],
)
def test_a_setting_rebuilds_what_it_bears_on(town, built, change, again):
    place(**town)
    place(**town, **change)
    assert built == BOTH + again


def test_the_cached_steps_read_no_setting_that_is_left_out_of_the_key():
    package = ROOT / "parkgeo"
    files = {package / "pipeline" / "place" / "street_blocks.py"}
    for part in ("network", "sources/meters", "sources/osm", "sources/tables"):
        files |= set((package / part).glob("*.py"))
    afterwards = {package / "network" / "routing.py", package / "sources" / "meters" / "doubts.py"}
    code = "".join(file.read_text(encoding="utf-8") for file in files - afterwards)
    read, asked = (set(re.findall(rf"settings\.{how}(\w+)", code)) for how in ("", r'given\("'))
    assert {"max_snap_m", "price"} <= read | asked
    assert not (read | asked) & cache_keys.NOT_OF_BLOCKS
    assert not read & set(cache_keys.ONLY_IF_GIVEN)


def test_distances_are_kept_by_their_graph(town, monkeypatch):
    first = place(**town).routing.travel.table()
    assert (place(**town, u_turn_m=0).routing.travel.table() < first).any()
    monkeypatch.setattr("parkgeo.model.travel._between", pytest.fail)
    assert (place(**town, fine=50).routing.travel.table() == first).all()


def rewrite(path, old, new):
    """Leaves the file's time as it was."""
    before = path.stat()
    path.write_bytes(path.read_bytes().replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_edits_are_seen_that_keep_a_files_size_and_time(town):
    place(**town)
    rewrite(town["meters"], b",10\r", b",11\r")
    assert set(place(**town).blocks["spaces"]) == {11}
    rewrite(town["streets"], b"Cedar", b"Cider")
    assert "Cider Avenue" in set(place(**town).blocks["street"])


@pytest.mark.parametrize("given", ["gis/meters.shp", "gis/meters.dbf", "gis"])
def test_every_part_of_a_shapefile_counts(town, tmp_path, given):
    (tmp_path / "gis").mkdir()
    points = gpd.points_from_xy([5050, 5150], [104, 104])
    meters = gpd.GeoDataFrame({"price": ["3.25"] * 2}, geometry=points, crs=f"{LOCAL} +x_0=5000")
    meters.to_file(tmp_path / "gis" / "meters.shp")
    town["meters"] = tmp_path / given
    place(**town)
    rewrite(tmp_path / "gis" / "meters.dbf", b"3.25", b"4.75")
    assert set(place(**town).links["price"]) == {4.75}
    rewrite(tmp_path / "gis" / "meters.prj", b'"False_Northing",0.0', b'"False_Northing",100')
    assert set(place(**town).blocks["street"]) == {"Row 0 Street"}


def test_joined_tables_words_and_polygons_count(town, tmp_path):
    write_meters(town["meters"], [{"x": x, "y": 104, "zork": 7} for x in (50, 150, 250)])
    rates, words = tmp_path / "rates.csv", tmp_path / "words.toml"
    rates.write_text("meter_id,price\nM1,2.5\nM2,2.5\nM3,2.5\n")
    words.write_text('spaces = ["york"]')
    area = write_polygon(tmp_path / "area.geojson", 0, 0, 300, 300)
    town |= {"join": [rates], "vocabulary": [words], "boundary": area}
    assert 7 not in set(place(**town).blocks["spaces"])
    rewrite(rates, b"2.5", b"4.5")
    assert set(place(**town).links["price"]) == {4.5}
    rewrite(words, b"york", b"zork")
    assert list(place(**town).blocks["spaces"]) == [7, 7, 7]
    write_polygon(area, 0, 0, 200, 300)
    assert len(place(**town).blocks) == 2


def test_a_download_is_known_by_its_content(town, monkeypatch, built):
    area = gpd.read_file(write_polygon(town["meters"].with_name("a.json"), 0, 0, 300, 300))
    geocoded = Geocoded("Town", "R1", area.geometry[0], area.geometry[0].centroid)
    renamed = replace(grid(tags={11: {"name": "New Street"}}), geocoded=geocoded)
    downloads = iter([grid(geocoded=geocoded), grid(geocoded=geocoded), renamed])
    monkeypatch.setattr(street_blocks, "load_street_map", lambda _: next(downloads))
    places = [place(city="Town", meters=town["meters"]) for _ in range(3)]
    assert built == BOTH * 2
    assert ["New Street" in set(each.blocks["street"]) for each in places] == [False, False, True]


def test_meters_are_read_again_on_another_day(town, built, monkeypatch):
    class Later(datetime.date):
        today = staticmethod(lambda: datetime.date.today() + datetime.timedelta(1))

    place(**town)
    monkeypatch.setattr(cache_keys, "date", Later)
    place(**town)
    assert built == [*BOTH, "build_blocks"]


def test_doubts_follow_the_policy_and_are_given_every_time(town, built, caplog):
    write_meters(town["meters"], [{"x": x, "y": 104, "price": "€2.00"} for x in (50, 150)])
    first = place(**town)
    assert_same(first, place(**town))
    assert caplog.text.count("the fine of 20 and the wage") == 2
    assert "but the wage of" in place(**town, fine=40).doubts[0]
    assert not place(**town, fine=40, wage=25).doubts
    with pytest.raises(InputError, match="--strict"):
        place(**town, strict=True)
    assert built == BOTH


def test_a_file_saved_while_it_is_read_is_not_kept(town, monkeypatch):
    def load_edited(settings, real=street_blocks.load_street_map):
        write_streets(town["streets"], grid(tags={11: {"name": "New Street"}}))
        return real(settings)

    original = town["streets"].read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(street_blocks, "load_street_map", load_edited)
        place(**town)
    town["streets"].write_bytes(original)
    assert "New Street" not in set(place(**town).blocks["street"])


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[: len(own) // 2],
        lambda own, other: own.replace(b"Cedar", b"Cider"),
        lambda own, other: other,
    ],
    ids=["empty", "cut short", "altered", "swapped"],
)
def test_a_damaged_entry_is_made_again_and_mended(town, folder, built, damage):
    first = place(**town)
    entries = {path: path.read_bytes() for path in folder.iterdir()}
    for (path, own), other in zip(entries.items(), reversed(entries.values()), strict=True):
        path.write_bytes(damage(own, other))
    assert_same(first, place(**town))
    assert_same(first, place(**town))
    assert built == BOTH * 2


def test_an_unwritable_cache_goes_unnoticed(town, folder, caplog):
    folder.parent.write_text("a file in the way")
    assert_same(place(**town), place(**town))
    assert not caplog.text


def test_other_code_or_libraries_share_no_entry(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "_software", cache._software.__wrapped__)
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    made = count().__next__
    for number, name in enumerate(("code.py", "words.toml", "shapely-9.dist-info")):
        (tmp_path / name).write_text(name)
        assert [cache.remembered(tuple, made) for _ in range(2)] == [number] * 2


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="Windows files have no such owner")
def test_another_users_entry_is_not_loaded(monkeypatch):
    cache.remembered(tuple, lambda: "theirs")
    monkeypatch.setattr(os, "getuid", lambda me=os.getuid(): me + 1)  # noqa: B008
    assert cache.remembered(tuple, lambda: "mine") == "mine"


def test_the_entries_used_longest_ago_make_room(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 3500)
    for key in "abc":
        cache.remembered(key.upper, lambda: "x" * 1000)
        for path in folder.iterdir():
            os.utime(path, (0, path.stat().st_mtime - 60))
    (folder / "notes.txt").write_text("x" * 5000)
    cache.remembered("a".upper, str)
    cache.remembered("d".upper, lambda: "x" * 1000)
    assert [bool(cache.remembered(key.upper, str)) for key in "abcd"] == [True, False, True, True]
    assert (folder / "notes.txt").exists()


def test_runs_at_the_same_time_get_whole_answers(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 250_000)

    def ask(number):
        return cache.remembered(lambda: number % 4, lambda: str(number % 4) * 100_000)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(100))) == [str(n % 4) * 100_000 for n in range(100)]
    assert not list(folder.glob("*.*"))
