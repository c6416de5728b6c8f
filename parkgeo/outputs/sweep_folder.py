"""The folder that a sweep is written to: its table, its charts and a page with both."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from parkgeo.files import staged
from parkgeo.outputs import sweep_words, words
from parkgeo.outputs.charts import image_address
from parkgeo.outputs.spreadsheet import write_csv
from parkgeo.outputs.sweep_charts import CHARTS, sweep_chart
from parkgeo.outputs.templating import render
from parkgeo.progress import step

if TYPE_CHECKING:
    from parkgeo.stages.study import Study

_FILES = {"table": "sweep.csv", "page": "sweep.html"}


def write_sweep(
    table: pd.DataFrame, study: "Study", method: str, out: str | Path
) -> dict[str, Path]:
    """Write every file into the folder `out`, all or none, and return their paths by role."""
    step(92, "Drawing the charts")
    charts = {name: sweep_chart(table, name, study.settings) for name in CHARTS}
    files = _FILES | {f"{name}_chart".replace("-", "_"): f"sweep-{name}.svg" for name in charts}
    with staged(Path(out)) as folder:
        write_csv(table, folder / _FILES["table"])
        for name, svg in charts.items():
            (folder / f"sweep-{name}.svg").write_text(svg, encoding="utf-8")
        (folder / _FILES["page"]).write_text(_page(table, study, method, charts), encoding="utf-8")
    return {role: Path(out) / name for role, name in files.items()}


def _page(table: pd.DataFrame, study: "Study", method: str, charts: dict[str, str]) -> str:
    names = sweep_words.varied(table)
    header, *rows = sweep_words.table_rows(table, study.settings)
    return render(
        "pages/sweep.html",
        place=study.survey.name,
        extent=words.extent(study.blocks),
        subjects=[words.INPUT_LABELS[name.removesuffix("_factor")] for name in names],
        method=method,
        warnings=sweep_words.warnings(table, study),
        notes=study.notes,
        charts={CHARTS[name][1]: image_address(svg) for name, svg in charts.items()},
        header=header,
        rows=rows,
        inputs=[
            (label, words.input_value(name, study.inputs[name], study.settings), used.source)
            for name, label in words.INPUT_LABELS.items()
            if name not in names and (used := study.inputs[name])
        ],
    )
