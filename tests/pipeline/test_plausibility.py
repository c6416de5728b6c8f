"""A result that no street gives is a doubt."""

import pytest

import parkgeo
from parkgeo.pipeline.today.plausibility import doubts_about_records

METERS = "meter_id,block,spaces,lat,lon\n" + "".join(
    f"M{n},B{n},10,{40 + n / 200},-88\n" for n in range(12)
)


def counts(cars, paid, unpaid, meters=range(12)):
    rows = (f"M{n},2024-03-04 {h}:00,{cars},{paid},{unpaid}\n" for n in meters for h in (10, 11))
    return "meter_id,time,cars,cars_paid,cars_unpaid\n" + "".join(rows)


def tickets(meters):
    rows = (
        f"M{m},2024-03-{4 + n % 20:02} 1{n % 7}:{n:02},EXPIRED METER\n"
        for n, m in enumerate(meters)
    )
    return "meter_id,issued,violation\n" + "".join(rows)


@pytest.mark.parametrize(
    ("log", "kinds"),
    [
        (counts(8, 6, 1), []),
        (counts(10, 0, 9), ["nearly all in violation"]),
        (counts(20, 6, 1), ["more cars than spaces"]),
        (counts(4, 8, 1), ["more paid than parked"]),
        (counts(8, 6, 1, meters=range(8, 30)), ["most rows dropped"]),
        (tickets([*range(12)] * 4), []),
        (tickets([*range(12), *[3] * 12] * 2), ["one busy block"]),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else "",
)
def test_the_result_is_tested(tmp_path, log, kinds):
    (tmp_path / "meters.csv").write_text(METERS)
    (tmp_path / "log.csv").write_text(log)
    fit = parkgeo.calibrate(meters=tmp_path / "meters.csv", records=[tmp_path / "log.csv"])
    assert [doubt.kind for doubt in doubts_about_records(fit)] == kinds
