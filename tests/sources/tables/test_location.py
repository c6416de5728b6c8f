import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Transformer

from parkgeo.errors import InputError
from parkgeo.sources.tables.coordinates import parse_coordinate, parse_pair
from tests.sources.meter_files import NEAR, notes, read, read_columns, values, write

FEET = Transformer.from_crs(4326, 3435, always_xy=True).transform(-88.2, 40.1)
IN_FEET = "id,X,Y\n1,{0},{1}\n2,{0},{1}".format(*FEET)


def place(meters, row=0):
    return pytest.approx(meters.records.geometry[row].coords[0], abs=1e-6)


@given(
    lat=st.integers(-89_999_999, 89_999_999).filter(lambda n: n % 10**6),
    lon=st.integers(-179_999_999, 179_999_999),
    form=st.sampled_from(["({}, {})", "{}; {}", "{} {}", "[{}, {}]", "12 Main St\n({}, {})"]),
    point=st.sampled_from(".,"),
)
def test_any_pair_in_any_form(lat, lon, form, point):
    figures = (f"{number / 1e6:.6f}".replace(".", point) for number in (lat, lon))
    assert parse_pair(form.format(*figures)) == pytest.approx((lat / 1e6, lon / 1e6))


@given(
    parts=st.tuples(st.integers(0, 179), st.integers(0, 59), st.integers(0, 599)),
    side=st.sampled_from("NSEW"),
    form=st.sampled_from(["{0}°{1}'{2}\"{3}", "{3} {0}° {1}′ {2}″", "{0} {1} {2} {3}"]),
)
def test_any_angle_in_degrees_minutes_and_seconds(parts, side, form):
    degrees, minutes, tenths = parts
    size = degrees + minutes / 60 + tenths / 36_000
    angle = parse_coordinate(form.format(degrees, minutes, tenths / 10, side))
    assert angle == pytest.approx(-size if side in "SW" else size)


@given(st.text() | st.text("0123456789.,;-()°'\" NSEW"))
def test_any_text_gives_finite_coordinates_or_none(text):
    assert all(abs(number) < float("inf") for number in parse_pair(text) or ())


@pytest.mark.parametrize("text", ["1,5", "12 Main St", "8-6", "(555) 123 4567", "42.35"])
def test_other_text_is_no_pair(text):
    assert parse_pair(text) is None


def test_projected_numbers_need_a_crs_and_the_streets_suggest_it(tmp_path):
    path = write(tmp_path, IN_FEET)
    with pytest.raises(InputError, match=r"are not degrees.*--crs EPSG:N.*--streets"):
        read(path)
    with pytest.raises(InputError, match=r"Add --crs EPSG:3435 \(NAD83 / Illinois East"):
        read(path, NEAR)
    assert place(read(path, NEAR, crs="3435")) == (-88.2, 40.1)


def test_a_wrong_crs_is_caught_by_the_streets(tmp_path):
    with pytest.raises(InputError, match=r"km from the streets.*Add --crs EPSG:3435"):
        read(write(tmp_path, IN_FEET), NEAR, crs="EPSG:3436")
    with pytest.raises(InputError, match='--crs "feet" is no known'):
        read(write(tmp_path, IN_FEET), crs="feet")


def test_swapped_projected_axes_are_exchanged(tmp_path):
    meters = read(write(tmp_path, IN_FEET.replace("X,Y", "Y,X")), NEAR, crs="EPSG:3435")
    assert place(meters) == (-88.2, 40.1)
    assert "wrong way round on 2 of 2 rows" in notes(meters)


def test_only_the_streets_can_show_swapped_axes_in_europe(tmp_path):
    path = write(tmp_path, "x,y\n48.85,2.35")
    assert place(read(path)) == (48.85, 2.35)
    assert place(read(path, (2.3, 48.8, 2.4, 48.9))) == (2.35, 48.85)


def test_degrees_are_preferred_to_numbers_with_no_crs(tmp_path):
    meters = read_columns(tmp_path, {"X": [FEET[0]], "Y": [FEET[1]]})
    assert (meters.columns["x"], place(meters)) == ("lon", (-88.2, 40.1))


def test_a_second_location_fills_gaps_in_the_first(tmp_path):
    meters = read_columns(tmp_path, {"lat": [40.1, ""], "X": [-88.2] * 2, "Y": [40.1, 40.101]})
    assert place(meters, 1) == (-88.2, 40.101)


def test_columns_can_be_named(tmp_path):
    path = write(tmp_path, "a,b\n40.1,-88.2")
    assert place(read(path, columns=["lat=A", "lon=b"])) == (-88.2, 40.1)
    with pytest.raises(InputError, match="Give both"):
        read(path, columns=["x=b"])


@pytest.mark.parametrize("near", [None, NEAR])
def test_unplaced_and_stray_rows_are_kept_with_a_reason(tmp_path, near):
    lat = [40.1] * 4 + ["", 0, 999, 4.01, 40.1]
    lon = [-88.2, -88.201, -88.202, -88.203, "", 0, 999, -88.2, 88.2]
    reasons = values(
        read_columns(tmp_path, {"lat": lat, "lon": lon, "id": range(9)}, near=near), "skip_reason"
    )
    stray = "stray point, far from all the others"
    assert reasons == [None] * 4 + ["no location"] * 3 + [stray] * 2


def test_another_citys_meters_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"lie [\d,]+ km from the streets.*same place"):
        read(write(tmp_path, "lat,lon\n42.35,-71.07"), NEAR)
