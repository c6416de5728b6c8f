"""How each value runs through the day, and the blocks with the most violations."""

import numpy as np
from matplotlib.axes import Axes

from parkgeo.model.tally import DAY_KINDS
from parkgeo.outputs.calibration.text import VALUES
from parkgeo.outputs.common.charts import Chart, as_svg, chart, image_address
from parkgeo.pipeline.today.calibration import Calibration

_LINES = (("#0072b2", "-"), ("#c43a5e", "--"), ("#6b7a00", ":"))
_LENGTHS = ("violation_hours", "mean_stay", "mean_purchase")
_SHARES = ("violation_share", "occupancy", "paid_occupancy", "paid_share")
_MOST_BLOCKS = 15
_FEWEST_TIMED = 10


def calibration_charts(calibration: Calibration) -> list[Chart]:
    """Only of what the records show: a value that is a fixed multiple of another is left out."""
    shown = [
        name
        for name in VALUES
        if name in calibration.counted
        or (name == "violation_share" and calibration.basis[name].kind != "assumed")
    ]
    charts = [_through_the_day(calibration, name) for name in shown]
    if lead := next((name for name in shown if name in _SHARES), None):
        charts.insert(1, _highest_blocks(calibration, lead))
    return charts


def _through_the_day(calibration: Calibration, name: str) -> Chart:
    figures = np.full((len(DAY_KINDS), 24, 3), np.nan)
    watched = calibration.watched.sum(axis=0) > 0
    for cell in np.ndindex(figures.shape[:2]):
        hours = np.zeros(figures.shape[:2])
        hours[cell] = 1
        if watched[cell] and (
            name not in _LENGTHS
            or calibration.counted[name].exposure[:, *cell].sum() >= _FEWEST_TIMED
        ):
            figures[cell] = calibration.city_wide(hours, [name]).get(name, np.nan)
    with chart(4.3, 3.0) as (figure, axes):
        for day, (value, low, high), (colour, dashes) in zip(
            DAY_KINDS, figures.transpose(0, 2, 1), _LINES, strict=True
        ):
            if np.isfinite(value).any():
                middles = np.arange(24) + 0.5
                axes.plot(
                    middles, value, color=colour, ls=dashes, marker=".", ms=3, label=day.title()
                )
                axes.fill_between(middles, low, high, color=colour, alpha=0.15, lw=0)
        axes.set(xlim=(0, 24), xticks=range(0, 25, 4), xlabel="Hour of the day")
        axes.set_ylim(bottom=0)
        _label(axes, "y", name)
        if axes.lines:
            figure.legend(loc="outside upper left", ncols=3, frameon=False, fontsize=9)
        caption = "City-wide, of those in progress." if name in _LENGTHS else "City-wide."
        return Chart(VALUES[name][0], image_address(as_svg(figure)), caption)


def _highest_blocks(calibration: Calibration, name: str) -> Chart:
    hourly, blocks = calibration.hourly[name], calibration.sites.blocks
    day, hour = np.unravel_index(
        np.nanargmax(hourly.value.mean(axis=0) * calibration.watched.sum(axis=0)), (3, 24)
    )
    value, low, high = (part[:, day, hour] for part in vars(hourly).values())
    top = np.argsort(value)[-_MOST_BLOCKS:]
    names = (blocks["street"].fillna("").str[:20] + " " + blocks["block_id"].str[:10]).str.strip()
    with chart(4.3, 3.0) as (figure, axes):
        axes.hlines(range(len(top)), low[top], high[top], color="#9db8cc")
        axes.plot(value[top], range(len(top)), "o", color=_LINES[0][0], ms=4)
        axes.set_yticks(range(len(top)), names.to_numpy()[top], fontsize=8)
        axes.set_xlim(left=0)
        axes.grid(False)
        _label(axes, "x", name)
        caption = (
            f"At the city's peak: {DAY_KINDS[day].title()}s, {hour:02}:00 to {hour + 1:02}:00."
        )
        return Chart(
            f"{VALUES[name][0]}: the highest blocks", image_address(as_svg(figure)), caption
        )


def _label(axes: Axes, which: str, name: str) -> None:
    scale, unit = (100, "%") if name in _SHARES else (60, " min") if name in _LENGTHS else (1, "")
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_formatter(lambda value, _: f"{value * scale:.3g}{unit}")
