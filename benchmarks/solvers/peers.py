"""What an analyst does today: one ordinary vehicle routing problem for each frequency.

The frequencies are shared out between two cores, and a core's time among its frequencies.
"""

import json
import multiprocessing
import subprocess
import sys
import venv
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import platformdirs

from parkgeo.model.problem import Problem, Route
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.first_plan import nearest_neighbour
from parkgeo.solvers.vrp import route_blocks

ORTOOLS_VERSION = "9.15"
_CORES = 2
_SPARE_VEHICLES = 2
_UNITS_PER_MILE = 1e5

Router = Callable[[Problem, int, float], list[list[int]]]
"""From a problem of one frequency, the vehicles and the seconds, to the passes of each tour."""


def with_pyvrp(problem: Problem, seconds: float, seed: int) -> float | None:
    """The avoidable cost, or None without a valid plan."""
    return _by_frequency(problem, seconds, partial(_pyvrp, seed))


def with_ortools(problem: Problem, seconds: float, python: Path) -> float | None:
    return _by_frequency(problem, seconds, partial(_ortools, python))


def ortools_python() -> Path:
    """An environment for OR-Tools alone, whose copy of HiGHS can clash with highspy."""
    folder = platformdirs.user_cache_path("parkgeo") / f"ortools-{ORTOOLS_VERSION}"
    python = folder / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    if not (folder / "ready").exists():
        venv.create(folder, clear=True, with_pip=True)
        install = [str(python), "-m", "pip", "install", "--quiet", f"ortools=={ORTOOLS_VERSION}.*"]
        subprocess.run(install, check=True, stdout=sys.stderr)
        (folder / "ready").touch()
    return python


def _by_frequency(problem: Problem, seconds: float, router: Router) -> float | None:
    problem.travel.table()
    level = problem.allowed.argmax(axis=1)
    sizes = np.bincount(level)
    cores: list[list[int]] = [[] for _ in range(_CORES)]
    for index in np.argsort(-sizes)[: np.count_nonzero(sizes)]:
        min(cores, key=lambda levels: sizes[levels].sum()).append(index)
    layers = [[problem.subset(np.flatnonzero(level == at)) for at in levels] for levels in cores]
    with ProcessPoolExecutor(_CORES, multiprocessing.get_context("spawn")) as pool:
        jobs = [pool.submit(_route_in_turn, router, own, seconds) for own in layers]
        routes = [route for job in jobs for route in job.result()]
    return sum(map(problem.cost, routes)) - problem.floor if problem.is_valid(routes) else None


def _route_in_turn(
    router: Router, layers: list[tuple[Problem, np.ndarray]], seconds: float
) -> list[Route]:
    routes = []
    blocks = sum(layer.block_count for layer, _ in layers)
    for layer, passes in layers:
        greedy = nearest_neighbour(layer, layer.travel.table(), np.arange(layer.block_count))
        share = max(seconds * layer.block_count / blocks, 0.1)
        tours = router(layer, len(greedy) + _SPARE_VEHICLES, share)
        routes += [Route(greedy[0].frequency, tuple(passes[tour].tolist())) for tour in tours]
    return routes


def _pyvrp(seed: int, layer: Problem, vehicles: int, seconds: float) -> list[list[int]]:
    miles, blocks = layer.travel.table(), np.arange(layer.block_count)
    return route_blocks(layer, miles, blocks, Budget(seconds), seed, vehicles=vehicles)


def _ortools(python: Path, layer: Problem, vehicles: int, seconds: float) -> list[list[int]]:
    miles = layer.travel.table() + layer.pass_miles
    np.fill_diagonal(miles, 0)
    checking = np.append(layer.inspection_hours, 0)[layer.pass_block] * layer.speed_mph
    limits = [
        (miles, layer.max_tour_miles),
        (miles + checking, layer.max_tour_hours * layer.speed_mph),
    ]

    def units(values: np.ndarray) -> list:
        return np.ceil(values * _UNITS_PER_MILE).astype(int).tolist()

    job = {
        "distance": units(miles),
        "limits": [
            (units(use), int(most * _UNITS_PER_MILE)) for use, most in limits if most < np.inf
        ],
        "pairs": [pair for pair in layer.block_passes.tolist() if pair[0] != pair[1]],
        "vehicles": vehicles,
        "seconds": seconds,
    }
    command = [str(python), "-I", str(Path(__file__).with_name("ortools_router.py"))]
    run = subprocess.run(
        command, input=json.dumps(job), stdout=subprocess.PIPE, text=True, check=True
    )
    return json.loads(run.stdout)
