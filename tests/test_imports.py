"""A run waits for no library that it has no use for."""

import subprocess
import sys

ONLY_FOR_SOME_RUNS = {"duckdb", "networkx", "osmnx", "pyomo", "pyvrp", "scipy.stats"}


def test_the_pipeline_starts_without_the_libraries_of_other_inputs():
    code = (
        "import sys, parkgeo.cli, parkgeo.api.plan, parkgeo.sources.osm.city; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "geopandas" in loaded
    assert not ONLY_FOR_SOME_RUNS.intersection(loaded)
