"""Whole commands, and the published records: python -m benchmarks.speed [commands|eglese]"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.continuum_cities import CITIES, DATA
from benchmarks.solvers.eglese import read_network
from benchmarks.solvers.grid_city import write_grid_city
from parkgeo.solvers import solve

NETWORKS = DATA.parent / "benchmarks" / "eglese"


def run(cache: Path, *arguments: Any) -> tuple[float, float]:
    """Return the seconds and the peak gigabytes of `parkgeo plan`."""
    environment = os.environ | {"PARKGEO_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": ""}
    with tempfile.TemporaryFile("w+") as log:
        started, command = (
            time.monotonic(),
            [sys.executable, "-m", "parkgeo", "plan", *map(str, arguments)],
        )
        process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.monotonic() - started, status
        log.seek(0)
        if status:
            sys.exit(log.read())
        return seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def commands(scratch: Path) -> None:
    """With default settings. Each has an empty cache, but the second run of Cambridge."""
    # Compiling is done once for an installation, so it is not timed.
    run(scratch / "first cache", "--example=helsinki", "--iterations=5", "--out", scratch / "first")
    streets, meters = write_grid_city(scratch, 12_000)
    runs = {name: CITIES[name] for name in ("Helsinki", "Cambridge")}
    runs |= {
        "Cambridge again": CITIES["Cambridge"] | {"fine": 30},
        "Vancouver": CITIES["Vancouver"],
    }
    for name, values in (runs | {"Grid": {"streets": streets, "meters": meters}}).items():
        flags, out = [f"--{k}={v}" for k, v in values.items()], scratch / name
        seconds, peak = run(scratch / f"cache {name.split()[0]}", *flags, "--out", out)
        plan = json.loads((out / "summary.json").read_bytes())
        print(
            f"{name}: {seconds:.1f} s, {peak:.2f} GB, {plan['blocks']} blocks, "
            f"cost {plan['cost_per_hour']:.2f}, gap {plan['gap']:.1%}"
        )


def eglese(_: Path) -> None:
    """The cost over the published best, after 30 seconds."""
    over = []
    for path in sorted(NETWORKS.glob("*.dat")):
        problem, best = read_network(path)
        over.append(solve(problem, time_limit=30).cost / best - 1)
        print(f"{path.stem}: {over[-1]:.2%}")
    print(f"Mean: {mean(over):.2%}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (commands, eglese)}
    for part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[part](Path(folder))
