"""Charts of a sweep, as SVG."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from parkgeo.outputs.common import words
from parkgeo.outputs.common.charts import as_svg, chart
from parkgeo.outputs.sweep import text as sweep_text
from parkgeo.settings import Settings

CHARTS = {
    "cost": ("cost_per_hour", "Cost an hour"),
    "officer-hours": ("officer_hours_per_hour", "Officer-hours for each hour of patrol"),
    "violations": ("violation_share", "Share of spaces in violation"),
}

_MARKS: dict[str, dict[str, Any]] = {
    "The plan changes": {"marker": "o", "ms": 6},
    "Some blocks stay over the limit": {"marker": "s", "ms": 10, "fillstyle": "none", "mew": 0.8},
}
_MOST_NAMED_LINES = 8


def sweep_chart(table: pd.DataFrame, name: str, settings: Settings) -> str:
    """One of `CHARTS` against the first varied setting, with a line for each of the second's."""
    column, title = CHARTS[name]
    across, *others = sweep_text.varied(table)
    lines = list(table.groupby(others[0])) if others else [(0, table)]
    colours = colormaps["viridis"](np.linspace(0.25 if len(lines) == 1 else 0, 0.8, len(lines)))
    named = np.linspace(0, len(lines) - 1, _MOST_NAMED_LINES).round()
    with chart(8, 4) as (figure, axes):
        key = []
        for index, ((level, rows), colour) in enumerate(zip(lines, colours, strict=True)):
            line = _draw(axes, rows, across, column, colour)
            if others and index in named:
                line.set_label(sweep_text.value(others[0], level, settings))
                key.append(line)
        if key:
            heading = sweep_text.label(others[0]).replace(", ", ",\n")
            figure.legend(handles=key, title=heading, loc="outside right upper", frameon=False)
        axes.set(title=title, xlabel=sweep_text.label(across))
        axes.update_datalim([(x, 0) for x in table[across]])
        axes.autoscale_view()
        axes.set_ylim(bottom=min(0, table[column].fillna(0).min()))
        axes.xaxis.set_major_formatter(lambda x, _: sweep_text.value(across, x, settings))
        axes.yaxis.set_major_formatter(_ticks(column, settings))
        if marks := _marks(table):
            figure.legend(handles=marks, loc="outside lower left", ncols=2, frameon=False)
        return as_svg(figure)


def _draw(axes: Axes, rows: pd.DataFrame, across: str, column: str, colour: np.ndarray) -> Line2D:
    (line,) = axes.plot(rows[across], rows[column], color=colour, marker=".", markersize=3)
    for text, marked in _marked(rows).items():
        axes.plot(rows[across][marked], rows[column][marked], color=colour, ls="", **_MARKS[text])
    return line


def _marked(rows: pd.DataFrame) -> dict[str, pd.Series]:
    return dict(zip(_MARKS, (rows["step"], rows["blocks_over_limit"].fillna(0) > 0), strict=True))


def _marks(table: pd.DataFrame) -> list[Line2D]:
    return [
        Line2D([], [], color="#56626e", ls="", label=text, **_MARKS[text])
        for text, marked in _marked(table).items()
        if marked.any()
    ]


def _ticks(column: str, settings: Settings) -> Callable[[float, float], str]:
    if column == "cost_per_hour":
        return lambda y, _: words.money(y, settings, 0 if round(y, 6).is_integer() else 2)
    if column == "violation_share":
        return lambda y, _: f"{y * 100:.4g}%"
    return lambda y, _: f"{y:,.6g}"
