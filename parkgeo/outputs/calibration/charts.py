"""How each value runs through the day."""

from dataclasses import dataclass

import numpy as np

from parkgeo.analysis import hot_spots
from parkgeo.model.tally import DAY_KINDS
from parkgeo.outputs.calibration import text
from parkgeo.outputs.common.charts import Chart, as_svg, chart, image_address
from parkgeo.pipeline.today.calibration import Calibration
from parkgeo.units import Floats

_LINES = (("#0072b2", "-"), ("#c43a5e", "--"), ("#6b7a00", ":"))


@dataclass(frozen=True)
class HourlyChart(Chart):
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


def hourly_chart(calibration: Calibration, name: str) -> HourlyChart | None:
    """The drawing, its caption and its table share one set of figures, and so agree."""
    figures = hot_spots.through_the_day(calibration, name)
    if not (peaks := hot_spots.peaks(figures)):
        return None
    title, show = text.VALUES[name]
    is_known = np.isfinite(figures[..., 0])
    days, hours = (np.flatnonzero(is_known.any(axis=axis)).tolist() for axis in (1, 0))
    return HourlyChart(
        title,
        _drawing(name, figures, peaks[0]),
        text.peaks(name, peaks),
        header=("Hour", *(text.days(DAY_KINDS[day]) for day in days)),
        rows=[
            (
                text.hour(hour),
                *(show(figures[d, hour, 0]) if is_known[d, hour] else "–" for d in days),
            )
            for hour in hours
        ],
    )


def _drawing(name: str, figures: Floats, peak: hot_spots.Peak) -> str:
    is_length = name in hot_spots.LENGTHS
    scale, unit = (100, "%") if name in text.SHARES else (60, " min") if is_length else (1, "")
    middles = np.arange(24) + 0.5
    with chart(4.3, 3.0) as (figure, axes):
        for day, (value, low, high), (color, dashes) in zip(
            DAY_KINDS, figures.transpose(0, 2, 1), _LINES, strict=True
        ):
            if np.isfinite(value).any():
                label = text.days(day)
                axes.plot(middles, value, color=color, ls=dashes, marker=".", ms=3, label=label)
                axes.fill_between(middles, low, high, color=color, alpha=0.15, lw=0)
        axes.plot(middles[peak.hour], peak.value, "o", ms=8, mfc="none", mec="#16212b")
        axes.set(xlim=(0, 24), xticks=range(0, 25, 6))
        axes.set_ylim(bottom=0)
        axes.xaxis.set_major_formatter("{x:02.0f}:00")
        axes.yaxis.set_major_formatter(lambda value, _: f"{value * scale:g}{unit}")
        figure.legend(loc="outside upper left", ncols=3, frameon=False, fontsize=10)
        return image_address(as_svg(figure))
