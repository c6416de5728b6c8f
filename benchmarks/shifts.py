"""Figures of the working day: python -m benchmarks.shifts [officers|mixed|scale] [CITY ...]"""

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from parkgeo.analysis.review import forecast_of
from parkgeo.analysis.staffing import estimated_curve
from parkgeo.model.problem import Route
from parkgeo.model.rounds import Round
from parkgeo.pipeline.assessment import assess
from parkgeo.pipeline.parts import WorkingDay
from parkgeo.pipeline.place import find_place
from parkgeo.pipeline.territory.effort import plan_budget
from parkgeo.pipeline.territory.given_beats import GivenBeats
from parkgeo.pipeline.territory.routes import Routes
from parkgeo.pipeline.territory.territory import Territory
from parkgeo.settings import Settings
from parkgeo.shifts.workday import Workday
from tests.shifts.plane import FREQUENCIES, problem_of, scheduler_of, timetable_of
from tests.support import DATA

CITIES = {
    "cambridge": (
        "cambridge_ma/Cambridge_Massachusetts_graph.graphml",
        "cambridge_ma/TRAFFIC_MeteredParkingSpaces.geojson",
    ),
    "santa_monica": (
        "santa_monica/santa_monica_drive_overpass.json",
        "santa_monica/Parking_Meters.csv",
    ),
    "vancouver": ("vancouver/vancouver_canada.osm.pbf", "vancouver/parking-meters.csv"),
}
ITERATIONS = 3000


def planner(city: str) -> Callable[..., tuple[Territory, WorkingDay, float]]:
    streets, meters = (DATA / name for name in CITIES[city])
    settings = Settings(streets=streets, meters=meters, iterations=ITERATIONS, solver="search")
    place = find_place(settings)

    def plan(**changes: Any) -> tuple[Territory, WorkingDay, float]:
        demand = assess(place, settings.changed(**changes))
        started = time.process_time()
        routes = Routes.choose(demand, GivenBeats(), plan_budget(demand))
        day = routes.schedule()
        return routes, day, time.process_time() - started

    return plan


def officers(city: str) -> None:
    plan = planner(city)
    routes, day, _ = plan()
    forecast = forecast_of(routes.demand, routes.frequency, day)
    spaces = routes.demand.spaces.sum()
    curve = estimated_curve(forecast, day.officers, spaces).set_index("officers")
    worked = (day.tours["end_h"] - day.tours["start_h"]).groupby(day.tours["officer"]).sum()
    print(
        f"{city}: {day.officers} officers, bound {day.officers_lower_bound}, each on "
        f"tours {worked.min():.1f} to {worked.max():.1f} h, "
        f"{curve['expected_violations'][day.officers]:.2f} violations"
    )
    for count in (1, 2, 4, 8, 12) if city == "cambridge" else ():
        routes, _, seconds = plan(officers=count)
        violations = routes.demand.response.violations(routes.frequency).sum()
        print(
            f"  --officers {count}: {violations:.2f} violations "
            f"(estimate {curve['expected_violations'].get(count, np.nan):.2f}), "
            f"{(routes.frequency == 0).sum()} blocks unpatrolled, {seconds:.0f} CPU s"
        )


def mixed(city: str) -> None:
    """Mixed rounds search twice, so the plain plan is given twice the iterations."""
    plan = planner(city)
    plain, plain_day, plain_seconds = plan(iterations=2 * ITERATIONS)
    rounds, day, seconds = plan(mixed_rounds=True)
    before, after = plain.costs(plain_day).per_hour, rounds.costs(day).per_hour
    travel = before - float(plain.frequency @ plain.demand.problem.inspection_cost)
    print(
        f"{city}: plain {before:.2f} ({plain_day.officers} officers, {plain_seconds:.0f} CPU s), "
        f"mixed {after:.2f} ({day.officers} officers, {seconds:.0f} CPU s), "
        f"saving {(before - after) / travel:.1%} of the travel cost, {travel:.2f}"
    )


def scale(blocks: int = 12_000, stops: int = 30) -> None:
    """Generated routes of 70 to 120 minutes."""
    rng = np.random.default_rng(0)
    count = blocks // stops
    points = np.repeat(rng.uniform(-3, 3, (count, 2)), stops, axis=0)
    points += rng.uniform(-0.1, 0.1, points.shape)
    rates = rng.choice(FREQUENCIES, count)
    problem = problem_of(points, rates.repeat(stops), rng.uniform(2, 2.8, count).repeat(stops))
    passes = np.arange(1, blocks + 1).reshape(count, stops).tolist()
    rounds = [Round.of(Route(rate, tuple(own))) for rate, own in zip(rates, passes, strict=True)]
    started = time.process_time()
    timetable = timetable_of(scheduler_of(problem, Workday(8, 17, 30)), rounds)
    print(
        f"{blocks:,} blocks: {timetable.officers} officers, bound {timetable.officers_lower_bound}"
        f", {len(timetable.visits):,} visits, {time.process_time() - started:.1f} CPU s"
    )


if __name__ == "__main__":
    parts, cities = sys.argv[1:2] or ["officers", "mixed", "scale"], sys.argv[2:] or CITIES
    for part in (officers, mixed):
        for name in cities if part.__name__ in parts else ():
            part(name)
    if "scale" in parts:
        scale()
