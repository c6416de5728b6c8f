"""How long the driver model takes for 100,000 different blocks, and how its measures differ.

python -m benchmarks.drivers
"""

import time
from dataclasses import replace

import numpy as np

from parkgeo.model.cars import Kerbs, simulate_days
from parkgeo.model.drivers import Drivers
from parkgeo.model.stays import DISTRIBUTIONS

BLOCKS = 100_000
STREET = {"price": 1.0, "fine": 20.0, "arrival_rate": 0.45, "mean_stay": 1.19}
SPACES, DAYS, HOURS = 2000, 200, 12


def speed() -> None:
    random = np.random.default_rng(0)
    mean_stay = random.uniform(0.5, 3, BLOCKS)
    values = {
        "price": random.uniform(0.25, 4, BLOCKS),
        "fine": random.uniform(20, 80, BLOCKS),
        "arrival_rate": random.uniform(0.1, 3, BLOCKS),
        "mean_stay": mean_stay,
        "stay_sd": mean_stay * random.uniform(0.1, 0.5, BLOCKS),
    }
    print("| Stays | Violation | Required frequency |\n|---|---|---|")
    for name in DISTRIBUTIONS:
        drivers, seconds = Drivers.of(**values, distribution=name), []
        for job, argument in ((drivers.violation, 1.0), (drivers.required_frequency, 0.002)):
            start = time.perf_counter()
            job(argument)
            seconds.append(f"{time.perf_counter() - start:.2f} s")
        print(f"| {name} | {' | '.join(seconds)} |")


def measures() -> None:
    print(
        "\n| Stays | Tickets | Per stay | Time share | Simulated time share | Repeat tickets "
        "| Patrols an hour for 0.2% per stay |\n" + "|---" * 7 + "|"
    )
    for name, spread in (("normal", 0.2), ("lognormal", 0.5), ("lognormal", 1.0)):
        for ticketing in ("repeated", "once"):
            values = STREET | {"stay_sd": spread * STREET["mean_stay"]}
            drivers = Drivers.of(**values, distribution=name, ticketing=ticketing)
            numbers = values | {"spaces": SPACES, "frequency": 1, "opens": 0, "closes": HOURS}
            kerbs = Kerbs(
                **{key: np.array([value]) for key, value in numbers.items()},
                distribution=name,
                one_ticket_a_stay=ticketing == "once",
                habits=None,
            )
            tally = simulate_days(
                kerbs, np.zeros(HOURS, int), np.linspace(0.5, HOURS - 0.5, HOURS), DAYS, 0
            )
            by_day = tally.expired_hours / SPACES / HOURS
            print(
                f"| {name}, spread {spread:.0%} | {ticketing} | {drivers.violation(1)[0]:.3%} "
                f"| {replace(drivers, measure='time-share').violation(1)[0]:.3%} "
                f"| {by_day.mean():.3%} ± {2 * by_day.std() / DAYS**0.5:.3%} "
                f"| {1 - tally.ticketed_stays.sum() / tally.tickets.sum():.0%} "
                f"| {drivers.required_frequency(0.002)[0]:.2f} |".replace("inf", "none is enough")
            )


if __name__ == "__main__":
    speed()
    measures()
