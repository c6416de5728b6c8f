"""The charts of the options. Each has a sentence that says what it shows, and a table."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from parkgeo.outputs.common import words
from parkgeo.outputs.common.charts import Chart, as_svg, chart, image_address
from parkgeo.outputs.report import options as options_text
from parkgeo.outputs.report.amounts import option_of_today
from parkgeo.pipeline.plan import Plan

_WIDTH_IN = 4.4
_LINE, _PLAN, _TODAY = "#0072b2", "#b8325a", "#16212b"


def option_charts(plan: Plan) -> list[Chart]:
    options, today = plan.options, option_of_today(plan)
    start = today.net_per_year if today else 0.0
    compliance = 1 - np.array([(own.violation_share, *own.violation_range) for own in options])
    net = np.array([(own.net_per_year, *own.net_range) for own in options]) - start
    title = "Net a year, against today" if today else "Net a year"
    lines = " A line spans a weak and a strong response by drivers." * bool(today)
    return [
        Chart(
            "Compliance",
            _dots(plan, compliance, lambda share: f"{100 * share:.4g}%"),
            f"Farther right is better.{lines}",
        ),
        Chart(
            title,
            _dots(plan, net, lambda amount: _short(amount, plan)),
            "Meter revenue and fines collected, less the cost.",
        ),
    ]


def next_officer_chart(plan: Plan) -> Chart:
    further, noun = plan.next_officer, options_text.staff_noun(plan)
    assert further
    staff = plan.fte if plan.week else plan.officers
    brings = options_text.further_officers(plan)
    with chart(_WIDTH_IN, 2.5) as (figure, axes):
        axes.fill_between(
            brings.index, brings["low"], brings["high"], color=_LINE, alpha=0.15, lw=0
        )
        axes.plot(brings["expected"], color=_LINE, label="Brings in")
        axes.axhline(further.cost, color=_TODAY, linestyle="--", linewidth=1.2, label="Costs")
        axes.axvline(staff, color=_PLAN, linestyle=":", label="This plan")
        figure.legend(frameon=False, loc="outside upper center", ncols=3, fontsize=10)
        axes.set_xlabel("Staff (FTE)" if plan.week else "Officers")
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(5))
        axes.yaxis.set_major_formatter(lambda amount, _: _short(amount, plan))
        address = image_address(as_svg(figure))
    caption = f"One more {noun} pays for themselves where the solid line is above the dashed one."
    return Chart(f"One more {noun}, in a year", address, caption)


def _dots(plan: Plan, values: Sequence[Sequence[float]], show: Callable[[float], str]) -> str:
    """`values` are each option's figure and the ends of its range. Estimates are hollow."""
    options = plan.options
    with chart(_WIDTH_IN, 0.5 + 0.23 * len(options)) as (figure, axes):
        for row, (option, (value, *ends)) in enumerate(zip(options, values, strict=True)):
            color = _PLAN if option.is_plan else _TODAY if option.kind == "today" else _LINE
            if option.kind == "today":
                axes.axvline(value, color=color, linewidth=0.8)
            fill = "white" if option.is_estimate else color
            axes.plot(ends, [row, row], color=color, linewidth=2)
            axes.plot(value, row, "D" if option.is_plan else "o", color=color, mfc=fill)
        names = ["This plan" if own.is_plan else own.name for own in options]
        axes.set_yticks(range(len(options)), names, fontsize=10)
        axes.set_ylim(len(options) - 0.5, -0.5)
        axes.tick_params(axis="y", length=0)
        axes.tick_params(axis="x", labelsize=10)
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.xaxis.set_major_formatter(lambda value, _: show(value))
        return image_address(as_svg(figure))


def _short(amount: float, plan: Plan) -> str:
    """Return a sum as an axis has room for, such as $1.5M."""
    unit, letter = max(
        (u, t) for u, t in ((1, ""), (1e3, "k"), (1e6, "M")) if u <= max(abs(amount), 1)
    )
    return words.money(amount / unit, plan.settings).rstrip("0").rstrip(".") + letter
