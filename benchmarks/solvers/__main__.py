"""Print the tables of docs/performance.md, in under 30 minutes on two idle cores."""

import argparse
import multiprocessing
import os
import platform
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path

from benchmarks.solvers import peers
from benchmarks.solvers.route_indexed import solve_route_indexed
from benchmarks.solvers.timing import timed_solve
from parkgeo.model.problem import Problem, Solution
from parkgeo.pipeline.assessment import find_demand
from parkgeo.settings import Settings
from parkgeo.solvers.search.annealing import warm_up
from parkgeo.sources.instance import read_instance

SHARED = Path(__file__).resolve().parents[3] / "shared"
# By instance: the known optimum, and the seconds allowed for proving it.
OPTIMA = {
    "plane-15": (60.527734, 1),
    "plane-17": (69.335978, 1),
    "streets-17": (20.510867, 1),
    "plane-17-short-tours": (68.792455, 1),
    "plane-60": (199.779706, 10),
    "streets-60": (39.853685, 10),
    "plane-100": (299.413605, 60),
}
# By instance: the avoidable cost after 60 s of PyVRP by frequency and 240 s on the joint model.
REFERENCES = {
    "streets-300": 51.52,
    "plane-300": 53.12,
    "plane-1000": 144.52,
    "plane-1000-slow-checks": 151.86,
    "plane-3000": 326.11,
}
CITIES = {
    "Cambridge": (
        "cambridge_ma/Cambridge_Massachusetts_graph.graphml",
        "cambridge_ma/TRAFFIC_MeteredParkingSpaces.geojson",
    ),
    "Vancouver": ("vancouver/vancouver_canada.osm.pbf", "vancouver/parking-meters.csv"),
}

Row = list[str]


def proofs(options: argparse.Namespace) -> Iterator[Row]:
    rival_seconds = options.time_limit / 3
    yield [
        *("Instance", "Known optimum", "Cost", "Status", "Seconds", "Target"),
        f"Route-indexed MILP, up to {rival_seconds:.0f} s",
    ]
    for name, (optimum, target) in OPTIMA.items():
        if _chosen(name, options):
            problem = _load(name)
            solution, seconds = _solve_afresh(problem, options.time_limit, options.seed)
            tiny = problem.block_count <= 17
            yield [
                *(name, f"{optimum:.6f}", f"{solution.cost:.6f}", solution.status),
                *(f"{seconds:.2f}", f"{target} s"),
                solve_route_indexed(problem, rival_seconds) if tiny else "",
            ]


def search(options: argparse.Namespace) -> Iterator[Row]:
    ortools = options.ortools_python or peers.ortools_python()
    yield [
        *("Instance", "Blocks", "Reference", "PyVRP", "OR-Tools", "parkgeo", "Of PyVRP"),
        *("Bound", "Gap, avoidable", "Gap, total", "Seconds"),
    ]
    for name in (*REFERENCES, *CITIES):
        if _chosen(name, options):
            problem = _load(name)
            solution, seconds = _solve_afresh(problem, options.time_limit, options.seed)
            ours = solution.cost - problem.floor
            by_pyvrp = peers.with_pyvrp(problem, options.time_limit, options.seed)
            by_ortools = peers.with_ortools(problem, options.time_limit, ortools)
            yield [
                *(name, f"{problem.block_count:,}", _figure(REFERENCES.get(name), "")),
                *(_figure(by_pyvrp, "no plan"), _figure(by_ortools, "no plan"), f"{ours:.2f}"),
                f"{ours / by_pyvrp:.3f}" if by_pyvrp else "",
                f"{solution.lower_bound - problem.floor:.2f}",
                *(
                    f"{problem.avoidable_gap(solution):.1%}",
                    f"{solution.gap:.1%}",
                    f"{seconds:.0f}",
                ),
            ]


def _load(name: str) -> Problem:
    if name in CITIES:
        streets, meters = (SHARED / "data" / file for file in CITIES[name])
        return find_demand(Settings(streets=streets, meters=meters)).problem
    return read_instance(SHARED / "benchmarks" / "instances" / f"{name}.json").problem


def _solve_afresh(problem: Problem, seconds: float, seed: int) -> tuple[Solution, float]:
    """In a new process, so that the time includes loading the solvers and finding distances."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        solution, taken = pool.submit(timed_solve, problem, seconds, seed).result()
    if not problem.is_valid(solution.routes):
        sys.exit("parkgeo's plan is not valid.")
    return solution, taken


def _chosen(name: str, options: argparse.Namespace) -> bool:
    return not options.only or name in options.only


def _figure(value: float | None, otherwise: str) -> str:
    return otherwise if value is None else f"{value:.2f}"


PARTS = {"proofs": proofs, "search": search}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.solvers", description=__doc__)
    names = [*OPTIMA, *REFERENCES, *CITIES]
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--only", nargs="+", choices=names, metavar="NAME", help="these rows alone")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--ortools-python", type=Path, help="default: one set up in the cache")
    options = parser.parse_args()
    warm_up()
    packages = ", ".join(f"{name} {version(name)}" for name in ("pyvrp", "highspy", "numba"))
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {packages}, ", end="")
    print(f"ortools {peers.ORTOOLS_VERSION}; {options.time_limit:g} s, seed {options.seed}")
    for part in options.parts:
        print(f"\n<!-- {part} -->")
        for number, row in enumerate(PARTS[part](options)):
            print("|", " | ".join(row), "|", flush=True)
            if number == 0:
                print("|---" + "|--:" * (len(row) - 1) + "|", flush=True)


if __name__ == "__main__":
    main()
