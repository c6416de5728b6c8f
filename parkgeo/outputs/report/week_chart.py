"""Need against officers on duty, across the week."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from parkgeo.outputs.common.charts import as_svg, chart, image_address
from parkgeo.outputs.week.text import DAYS
from parkgeo.pipeline.week import Week
from parkgeo.settings.notation import clock


def need_chart(week: Week) -> str:
    """An image's address."""
    edges = np.linspace(0, 7, len(week.need) + 1)
    with chart(8.6, 3.0) as (figure, axes):
        axes.stairs(
            week.need["officers_needed"], edges, fill=True, color="#9cc6e0", label="Needed on tours"
        )
        axes.stairs(week.need["officers_on_duty"], edges, color="#16212b", lw=1.6, label="On duty")
        axes.set_xticks(np.arange(7) + 0.5, [day[:3] for day in DAYS])
        axes.set_xticks(range(8), minor=True)
        axes.tick_params(axis="x", which="major", length=0)
        axes.tick_params(axis="x", which="minor", length=8)
        axes.set(xlim=(0, 7), ylabel="Officers")
        axes.set_axisbelow(True)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        figure.legend(loc="outside upper left", ncols=2, frameon=False)
        return image_address(as_svg(figure))


def need_table(week: Week) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """Return the chart's figures, with a row for each stretch of time in which they hold."""
    need = week.need.assign(needed=week.need["officers_needed"].round(1))
    keys = need[["day", "needed", "officers_on_duty"]]
    stretches = need.groupby((keys != keys.shift()).any(axis=1).cumsum()).first()
    return ("From", "Needed on tours", "On duty"), [
        (f"{DAYS[row.day - 1]} {clock(row.time_h)}", f"{row.needed:g}", f"{row.officers_on_duty}")
        for row in stretches.itertuples()
    ]
