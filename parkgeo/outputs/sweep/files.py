"""The folder that a sweep is written to: its table, its charts and a page with both."""

from functools import partial
from pathlib import Path

import pandas as pd

from parkgeo.analysis.policies import FACTOR
from parkgeo.outputs.common import input_words, words
from parkgeo.outputs.common.charts import image_address
from parkgeo.outputs.common.spreadsheet import write_csv
from parkgeo.outputs.common.templating import render
from parkgeo.outputs.sweep import text as sweep_text
from parkgeo.outputs.sweep.charts import CHARTS, sweep_chart
from parkgeo.pipeline.demand import Demand
from parkgeo.progress import step
from parkgeo.sources.street_map import credits_osm
from parkgeo.staging import write_files


def write_sweep(
    table: pd.DataFrame, demand: Demand, method: str, out: str | Path
) -> dict[str, Path]:
    """Write every file into the folder `out`, all or none, and return their paths by role."""
    step(92, "Drawing the charts")
    charts = {name: sweep_chart(table, name, demand.settings) for name in CHARTS}
    images = {
        f"{name}_chart".replace("-", "_"): (f"sweep-{name}.svg", svg)
        for name, svg in charts.items()
    }
    return write_files(
        out,
        table=("sweep.csv", partial(write_csv, table)),
        page=("sweep.html", _page(table, demand, method, charts)),
        **images,
    )


def _page(table: pd.DataFrame, demand: Demand, method: str, charts: dict[str, str]) -> str:
    names = sweep_text.varied(table)
    header, *rows = sweep_text.table_rows(table, demand.settings)
    return render(
        "sweep/page.html",
        place=demand.place.name,
        extent=words.extent(demand.blocks),
        subjects=[input_words.INPUT_LABELS[name.removesuffix(FACTOR)] for name in names],
        method=method,
        holds_level=not demand.objective.limits_blocks and "max_violation" not in names,
        warnings=sweep_text.warnings(table, demand),
        unsettled=demand.place.doubts,
        notes=demand.notes,
        credits_osm=credits_osm(demand.place.streets_as_read),
        charts={CHARTS[name][1]: image_address(svg) for name, svg in charts.items()},
        header=header,
        rows=rows,
        inputs=[
            (
                input_words.INPUT_LABELS[name].capitalize(),
                input_words.input_value(name, demand.inputs[name], demand.settings),
                used.source,
            )
            for name, used in input_words.shown_inputs(demand.inputs).items()
            if name not in names
        ],
    )
