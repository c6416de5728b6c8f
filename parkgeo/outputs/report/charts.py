"""The report's what-if charts, each with a sentence that says what it shows."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from parkgeo.outputs.common import words
from parkgeo.outputs.common.charts import Chart, as_svg, chart, image_address
from parkgeo.pipeline.plan import Plan

_SIZE_IN = (4.3, 3.0)
_LINE, _PLAN = "#0072b2", "#c43a5e"


def what_if_charts(plan: Plan) -> list[Chart]:
    curve = plan.review.fine_curve
    by_officers = not plan.optimized.penalty and curve["officers"].notna().sum() > 1
    return [_fine_chart(plan, "officers" if by_officers else "violation_share"), _staff_chart(plan)]


def _fine_chart(plan: Plan, column: str) -> Chart:
    curve = plan.review.fine_curve.dropna(subset=column).set_index("fine")
    fine = plan.blocks["fine"].median()
    doubled = curve.iloc[abs(curve.index - 2 * fine).argmin()]
    opening = f"With a fine of {words.money(doubled.name, plan.settings)}"
    with chart(*_SIZE_IN) as (figure, axes):
        if column == "officers":
            _draw(axes, curve[column], (fine, plan.officers), "Officers needed")
            axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
            staff = words.count(max(doubled[column], 1), "officer")
            caption = f"{opening}, about {staff} would be needed." + _ring_misses(axes, curve)
        else:
            _draw(axes, 100 * curve[column], (fine, 100 * plan.violation_share))
            share = words.percent(doubled[column])
            caption = f"{opening}, the same patrols would leave {share} of spaces in violation."
            caption += _shade_range(axes, curve)
        axes.set_xlabel("Fine")
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(lambda x, _: words.money(x, plan.settings, 2 * bool(x % 1)))
        return Chart("What if the fine changed?", image_address(as_svg(figure)), caption)


def _staff_chart(plan: Plan) -> Chart:
    curve = plan.staffing_curve.set_index("officers")
    shares = curve["violation_share"]
    ends = [
        f"{words.percent(shares[officers])} with {words.count(officers, 'officer')}"
        for officers in dict.fromkeys([shares.index[0], plan.officers, shares.index[-1]])
    ]
    with chart(*_SIZE_IN) as (figure, axes):
        _draw(axes, 100 * shares, (plan.officers, 100 * plan.violation_share))
        axes.set_xlabel("Officers")
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=True))
        caption = f"Spaces in violation: {', '.join(ends)}." + _shade_range(axes, curve)
        return Chart("What if staffing changed?", image_address(as_svg(figure)), caption)


def _draw(axes: Axes, line: pd.Series, own: tuple[float, float], label: str = "") -> None:
    """Without a label, the line is a percentage of spaces in violation."""
    axes.plot(line.index, line, color=_LINE, marker=".", clip_on=False)
    axes.plot(*own, "D", color=_PLAN, markersize=7, clip_on=False, zorder=3)
    axes.annotate("This plan", own, (6, 8), textcoords="offset points", color=_PLAN, weight="bold")
    axes.set(ylim=(0, 1.12 * max(line.max(), 1e-6)), ylabel=label or "Spaces in violation")
    if not label:
        axes.yaxis.set_major_formatter(lambda y, _: f"{y:.3g}%")


def _shade_range(axes: Axes, curve: pd.DataFrame) -> str:
    if "violation_low" not in curve:
        return ""
    low, high = 100 * curve["violation_low"], 100 * curve["violation_high"]
    axes.fill_between(curve.index, low, high, color=_LINE, alpha=0.15, linewidth=0)
    axes.set_ylim(0, 1.12 * high.max())
    return " The band spans a weak and a strong response by drivers."


def _ring_misses(axes: Axes, curve: pd.DataFrame) -> str:
    missed = curve["officers"][curve["blocks_over_limit"] > 0]
    axes.plot(missed.index, missed, "o", color=_LINE, fillstyle="none", markersize=10)
    return " At a ringed point, some blocks stay over the limit even so." if len(missed) else ""
