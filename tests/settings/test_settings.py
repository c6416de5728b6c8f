import pickle

import pytest

from parkgeo import InputError, Settings


def test_text_from_flags_means_the_same_as_python_values():
    typed = Settings(
        fine="35",
        max_violation="0.5%",
        depot="40.1, -88.2",
        frequencies="2,1/2",
        columns=["price=A"],
    )
    assert typed == Settings(
        fine=35,
        max_violation=0.005,
        depot=(40.1, -88.2),
        frequencies=[0.5, 2],
        columns={"price": "A"},
    )


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"fine": -5}, '--fine cannot be "-5".*greater than 0'),
        ({"fine": "nan"}, "--fine.*finite"),
        ({"max_violation": 2}, "--max-violation.*less than 1"),
        ({"depot": "downtown"}, "--depot.*LAT,LON"),
        ({"depot": "-122.3,47.6"}, "latitude comes first"),
        ({"shift": "9am to 5pm"}, "--shift.*08:00-17:00"),
        ({"shift": "08:00-08:20", "break_minutes": 30}, "30 minutes fills the 20 minutes"),
        ({"shift": "08:00-08:20"}, "lasts 20 minutes, less than the 30 between"),
        ({"frequencies": "0,1"}, "--frequencies"),
        ({"columns": ["RATE"]}, "--column.*ROLE=NAME"),
        ({"tiles": "carto"}, "--tiles.*web address"),
        ({"fien": 3}, 'Did you mean "fine"'),
        ({"city": "Urbana", "streets": "a.osm"}, "--city Urbana and --streets a.osm cannot"),
    ],
)
def test_a_bad_value_names_its_flag_and_the_cure(values, words):
    with pytest.raises(InputError, match=words):
        Settings(**values)


def test_walking_changes_defaults_but_not_what_was_given():
    walking = Settings(mode="walk", vehicle_cost_per_mile=0.1)
    assert walking.travel_cost_per_mile == pytest.approx(0.1 + 19.92 / 3)
    assert not walking.given("speed_mph")
    assert walking.changed(mode="drive").speed_mph == 20


def test_the_thesis_preset_has_the_thesis_costs():
    thesis = Settings(preset="thesis")
    assert thesis.travel_cost_per_mile == 1.55
    assert thesis.seconds_per_space / 3600 * thesis.wage == pytest.approx(0.5)


def test_a_night_shift_survives_copying_and_pickling():
    night = pickle.loads(pickle.dumps(Settings(shift="22:00-06:00").changed(fine=30)))
    assert night.shift.hours == 8
    assert night.given("shift")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_settings_file_is_read_however_it_was_saved(tmp_path, encoding):
    text = 'meters = "m.csv"\r\nmax-routes = 3\r\nfine = 30\r\n[columns]\r\nprice = "Gebühr"\r\n'
    (tmp_path / "run.toml").write_bytes(text.encode(encoding))
    settings = Settings.from_toml(tmp_path / "run.toml", fine="45", columns=["id=NR"])
    assert settings.meters == tmp_path / "m.csv"
    assert (settings.max_routes, settings.fine) == (3, 45)
    assert settings.columns == {"price": "Gebühr", "id": "NR"}


def test_a_broken_settings_file_names_the_line(tmp_path):
    (tmp_path / "run.toml").write_text("fine = 30\ncity = Urbana\n")
    with pytest.raises(InputError, match="line 2"):
        Settings.from_toml(tmp_path / "run.toml")
