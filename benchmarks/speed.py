"""This code beside the first release: python -m benchmarks.speed [PART ...]

The parts are commands, vancouver, eglese and planes.
"""

import io
import json
import os
import pickle
import subprocess
import sys
import tarfile
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.continuum_cities import CITIES, DATA
from benchmarks.solvers import peers
from benchmarks.solvers.eglese import read_network
from benchmarks.solvers.grid_city import write_grid_city
from parkgeo import Settings
from parkgeo.model.travel import MatrixTravel
from parkgeo.pipeline.assessment import find_demand
from parkgeo.sources.instance import read_instance

ROOT = Path(__file__).resolve().parents[1]
INSTANCES = DATA.parent / "benchmarks"
RELEASE = "103a921"
_SOLVE_NETWORK = """
import sys, pathlib, runpy, parkgeo.solvers
reader, path, seed = sys.argv[1:]
problem, _ = runpy.run_path(reader)["read_network"](pathlib.Path(path))
print(parkgeo.solvers.solve(problem, time_limit=30, seed=int(seed)).cost)
"""
_SOLVE_PICKLED = """
import sys, pathlib, pickle, parkgeo.solvers
print(parkgeo.solvers.solve(pickle.loads(pathlib.Path(sys.argv[1]).read_bytes())).cost)
"""


def run(code: Path, cache: Path, *arguments: Any) -> tuple[str, float, float]:
    """Python's output, its seconds and its peak gigabytes, with parkgeo imported from `code`."""
    settings = {"PYTHONPATH": str(code), "PARKGEO_CACHE_DIR": str(cache)}
    environment = os.environ | settings | {"PYTHONDONTWRITEBYTECODE": ""}
    with tempfile.TemporaryFile("w+") as log:
        started, command = time.monotonic(), [sys.executable, *map(str, arguments)]
        process = subprocess.Popen(command, stdout=log, stderr=log, env=environment, cwd=code)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.monotonic() - started, status
        log.seek(0)
        if status:
            sys.exit(log.read())
        return log.read(), seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def commands(codes: dict[str, Path], scratch: Path) -> None:
    """With default settings. Each has an empty cache, but the second run of Cambridge."""
    streets, meters = write_grid_city(scratch, 12_000)
    runs = {name: CITIES[name] for name in ("Helsinki", "Cambridge")}
    runs |= {
        "Cambridge again": CITIES["Cambridge"] | {"fine": 30},
        "Vancouver": CITIES["Vancouver"],
    }
    for name, values in (runs | {"Grid": {"streets": streets, "meters": meters}}).items():
        for label, code in codes.items():
            flags, out = [f"--{k}={v}" for k, v in values.items()], scratch / f"{label} {name}"
            cache = scratch / f"cache {label} {name.split()[0]}"
            _, seconds, peak = run(code, cache, "-m", "parkgeo", "plan", *flags, "--out", out)
            plan = json.loads((out / "summary.json").read_bytes())
            print(
                f"{name}, {label}: {seconds:.1f} s, {peak:.2f} GB, {plan['blocks']} blocks, "
                f"cost {plan['cost_per_hour']:.2f}, gap {plan['gap']:.1%}"
            )


def vancouver(codes: dict[str, Path], scratch: Path) -> None:
    """The release reads other blocks there, so this gives both solvers the same."""
    problem, path = find_demand(Settings(**CITIES["Vancouver"])).problem, scratch / "problem"
    path.write_bytes(pickle.dumps(replace(problem, travel=MatrixTravel(problem.travel.table()))))
    for label, code in codes.items():
        cost, seconds, _ = run(code, scratch, "-c", _SOLVE_PICKLED, path)
        print(f"Vancouver's routes, {label}: {seconds:.1f} s, cost {float(cost.split()[-1]):.2f}")


def eglese(codes: dict[str, Path], scratch: Path) -> None:
    """Over the published best, after 30 seconds. The release, which is long known, has one seed."""
    reader = ROOT / "benchmarks" / "solvers" / "eglese.py"
    for label, code in codes.items():
        over = []
        for path in sorted((INSTANCES / "eglese").glob("*.dat")):
            seeds, best = range(3 if code == ROOT else 1), read_network(path)[1]
            costs = (run(code, scratch, "-c", _SOLVE_NETWORK, reader, path, s)[0] for s in seeds)
            over.append(mean(float(cost.split()[-1]) / best - 1 for cost in costs))
            print(f"{path.stem}, {label}: {over[-1]:.2%}")
        print(f"Mean, {label}: {mean(over):.2%}")


def planes(codes: dict[str, Path], scratch: Path) -> None:
    """Avoidable costs after 60 seconds."""
    for name in ("plane-1000", "plane-1000-slow-checks"):
        path, out = INSTANCES / "instances" / f"{name}.json", scratch / "plan.json"
        problem = read_instance(path).problem
        by_pyvrp = peers.with_pyvrp(problem, 60, 0) or float("nan")
        for label, code in codes.items():
            run(code, scratch, "-m", "parkgeo", "solve", path, "--out", out, "--time-limit=60")
            plan = json.loads(out.read_bytes())
            cost, bound = (plan[key] - problem.floor for key in ("cost", "lower_bound"))
            print(
                f"{name}, {label}: {cost:.2f}, {cost / by_pyvrp:.3f} of PyVRP's {by_pyvrp:.2f}, "
                f"bound {bound:.2f}"
            )


def main(names: list[str]) -> None:
    parts = {part.__name__: part for part in (commands, vancouver, eglese, planes)}
    archive = subprocess.check_output(["git", "archive", RELEASE, "parkgeo", "data"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        scratch = Path(folder)
        tar.extractall(scratch / "release", filter="data")
        codes = {"now": ROOT, RELEASE: scratch / "release"}
        for code in codes.values():  # Compiling is done once for an installation, so is not timed.
            flags = "--example=helsinki", "--iterations=5", "--out", scratch / "first"
            run(code, scratch / "first cache", "-m", "parkgeo", "plan", *flags)
        for name in names or parts:
            parts[name](codes, scratch)


if __name__ == "__main__":
    main(sys.argv[1:])
