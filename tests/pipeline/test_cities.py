"""Real cities' files, as published, each give a plan. ../shared/data/README.md describes them."""

from functools import cache

import pytest

from parkgeo.api.one_shift import plan_shift
from parkgeo.errors import InputError
from parkgeo.pipeline.assessment import find_demand
from parkgeo.pipeline.territory.effort import plan_budget
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.settings import Settings
from parkgeo.sources.meters import read_meters
from tests.support import DATA

pytestmark = pytest.mark.needs("shared")

CITIES = {
    "Cambridge": ("cambridge_ma/*.graphml", "TRAFFIC*.geojson", {}),
    "Santa Monica": ("santa_monica/*.json", "*.csv", {}),
    "Vancouver": ("vancouver/*.pbf", "*.csv", {}),
    "Boston CSV": ("boston/*.json", "Parking*.csv", {}),
    "Boston shapefile": ("boston/*.json", "*.zip", {}),
    "Columbus": ("columbus/*.pbf", "*.csv", {"crs": "EPSG:3735"}),
    "Madrid bays": ("madrid/*.json", "*.zip", {"layer": "BANDAS_DE_APARCAMIENTO"}),
    "Madrid machines": ("madrid/*.json", "*.csv", {"crs": "EPSG:25830"}),
    "Portland": ("portland/*.pbf", "*.json", {}),
}
# From that README: records, and the street segments nearest to one, in service or not.
PUBLISHED = {
    "Cambridge": (3320, 415),
    "Santa Monica": (5836, 538),
    "Vancouver": (7954, 894),
    "Boston CSV": (6955, 287),
    "Columbus": (5678, 378),
    "Madrid bays": (32067, 1728),
    "Portland": (416, 64),
}


def settings_of(city, **changes):
    street_pattern, meter_pattern, options = CITIES[city]
    [streets] = DATA.glob(street_pattern)
    [meters] = streets.parent.glob(meter_pattern)
    return Settings(streets=streets, meters=meters, time_limit=0.1, **options | changes)


@cache
def demand_of(city):
    return find_demand(settings_of(city))


def segments_nearest(place, records):
    stretches = place.network.stretches
    middles = records.dropna(subset="geometry").to_crs(stretches.crs).centroid
    return len(set(stretches.sindex.nearest(middles, max_distance=30, return_all=False)[1]))


@pytest.mark.parametrize("city", CITIES)
def test_every_block_is_on_a_route_and_every_record_accounted_for(city):
    demand = demand_of(city)
    plan = plan_shift(demand, GivenBeats(), plan_budget(demand))
    assert set(plan.blocks["route_id"]) == set(plan.routes["route_id"])
    assert (plan.meters["block_id"].isna() == plan.meters["skip_reason"].notna()).all()
    assert plan.cost_per_hour > 0


@pytest.mark.parametrize("city", PUBLISHED)
def test_block_counts_agree_with_the_published_ones(city):
    place = demand_of(city).place
    records, segments = PUBLISHED[city]
    assert len(place.meters) == records
    assert segments_nearest(place, place.meters) == pytest.approx(segments, rel=0.03)
    # A meter on a corner is nearest to the side street, but its street name keeps it off that.
    in_use = segments_nearest(place, place.meters.dropna(subset="block_id"))
    assert 0.85 * in_use <= len(place.blocks) <= 1.05 * in_use


@pytest.mark.parametrize(
    ("city", "unused", "prices"),
    [
        ("Cambridge", 3320 - 2558, (0.5, 2)),
        ("Santa Monica", 1, (1, 2.5)),
        ("Vancouver", 1, (0.5, 10)),
        ("Columbus", 5678 - 4297, (0.2, 2.25)),
        ("Portland", 416 - 80, (2, 2)),
    ],
)
def test_meters_out_of_use_are_skipped_and_prices_are_hourly(city, unused, prices):
    meters = demand_of(city).place.meters
    is_ours = meters["skip_reason"].notna() & ~meters["skip_reason"].str.contains("street")
    assert is_ours.sum() == unused
    assert (meters["price"][~is_ours].min(), meters["price"][~is_ours].max()) == prices


def test_madrids_retired_machines_and_counted_spaces():
    assert (demand_of("Madrid machines").place.meters["skip_reason"] == "removed").sum() == 1453
    assert demand_of("Madrid bays").place.meters["spaces"].sum() == 169_716


def test_bostons_csv_and_shapefile_give_the_same_blocks():
    csv, shapefile = demand_of("Boston CSV"), demand_of("Boston shapefile")
    columns = ["block_id", "street", "spaces", "price", "time_limit", "paid_hours"]
    assert csv.blocks[columns].equals(shapefile.blocks[columns])
    assert csv.blocks.geom_equals_exact(shapefile.blocks, tolerance=0.01).all()
    assert csv.place.meters["block_id"].equals(shapefile.place.meters["block_id"])
    assert csv.inputs["price"].source == "assumed"
    assert any("looks like one coin" in note for note in csv.place.doubts)


@pytest.mark.parametrize(
    ("city", "left_out", "cure"),
    [
        ("Columbus", "crs", "Add --crs EPSG:3735 "),
        ("Madrid machines", "crs", "Add --crs EPSG:25830 "),
        ("Madrid bays", "layer", '"BANDAS_DE_APARCAMIENTO", .* Pick one with --layer'),
    ],
)
def test_a_missing_option_is_asked_for_by_name(city, left_out, cure):
    near = tuple(demand_of(city).place.network.edges.to_crs(4326).total_bounds)
    with pytest.raises(InputError, match=cure):
        read_meters(settings_of(city, **{left_out: None}), near)
