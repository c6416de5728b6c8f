"""Many policies for one place."""

from concurrent.futures import Executor
from pathlib import Path
from typing import Unpack

import pandas as pd

from parkgeo.analysis.sweep import Method, Vary, check_sweep, sweep_demand
from parkgeo.api.estimate import warn_of_unused
from parkgeo.outputs.sweep.files import write_sweep
from parkgeo.pipeline.assessment import find_demand
from parkgeo.settings import Settings
from parkgeo.settings.keywords import Keywords
from parkgeo.staging import require_writable


def sweep(
    settings: Settings | None = None,
    *,
    vary: Vary,
    method: Method = "estimate",
    executor: Executor | None = None,
    out: str | Path | None = None,
    **values: Unpack[Keywords],
) -> pd.DataFrame:
    """A row for each policy, and its table, charts and page in `out` if that is given.

    `vary` gives the values of one or two settings. The rest are passed as to `parkgeo.plan`:

        parkgeo.sweep(example="helsinki", vary={"fine": [40, 60, 80], "price_factor": [1, 2]})
    """
    settings = (settings or Settings()).changed(**values)
    require_writable(out, "sweep", settings.input_files)
    check_sweep(settings, vary, method)
    demand = find_demand(settings)
    warn_of_unused(settings)
    table = sweep_demand(demand, vary, method, executor, announce=True)
    if out is not None:
        write_sweep(table, demand, method, out)
    return table
