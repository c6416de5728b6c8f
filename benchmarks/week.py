"""A week beside one shift, with default settings: python -m benchmarks.week [CITY ...]"""

import sys
import tempfile
import time
from typing import Any

import parkgeo
from benchmarks.continuum_cities import CITIES, DATA
from benchmarks.records import MELBOURNE

PLACES: dict[str, dict[str, Any]] = {
    "Cambridge": CITIES["Cambridge"],
    "Vancouver": CITIES["Vancouver"],
    "Melbourne": MELBOURNE
    | {"records": DATA / "melbourne" / "overstays_2016", "paid_hours": "Mo-Su 07:30-20:30"},
}


def timed(**values: Any) -> tuple[parkgeo.Plan, float]:
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as out:
        return parkgeo.plan(**values, out=out), time.perf_counter() - started


if __name__ == "__main__":
    for city in sys.argv[1:] or PLACES:
        (one, one_seconds), (plan, seconds) = (timed(**PLACES[city], week=w) for w in (False, True))
        week = plan.week
        assert week
        print(
            f"{city}, one shift: {one.paid_hours_covered:.1%} covered, {one.officers} officers, "
            f"{one.review.cost_per_year:,.0f} a year, {one_seconds:.0f} s\n"
            f"  week: {plan.paid_hours_covered:.1%} covered, {len(week.shifts)} shifts, staff "
            f"{plan.staff}, {plan.review.cost_per_year:,.0f} a year, {seconds:.0f} s; "
            f"{week.paid_hours:g} hours a week against {week.peak_hours:g} for the peak all day"
        )
