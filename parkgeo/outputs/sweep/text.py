"""A sweep's table in plain words, shared by the terminal, the charts and the page."""

import pandas as pd

from parkgeo.analysis.policies import FACTOR
from parkgeo.outputs.common import cautions, input_words, words
from parkgeo.pipeline.demand import Demand
from parkgeo.settings import Settings

_LABELS = {
    "fine": "Fine",
    "price": "Price an hour",
    "arrival_rate": "Arrivals a space an hour",
    "max_violation": "Violation limit",
    "mean_stay": "Mean stay",
    "stay_spread": "Spread of stays",
    "seconds_per_space": "Time to check a space",
    "wage": "Wage an hour",
    "speed_mph": "Patrol speed",
    "ticket_seconds": "Time to write a ticket",
}


def varied(table: pd.DataFrame) -> list[str]:
    """The one or two settings that a sweep varies."""
    return [name for name in table if name.removesuffix(FACTOR) in _LABELS]


def label(name: str) -> str:
    if name.endswith(FACTOR):
        return f"{input_words.INPUT_LABELS[name.removesuffix(FACTOR)].capitalize()}, times today's"
    return _LABELS[name]


def value(name: str, number: float, settings: Settings) -> str:
    """A varied value with its unit."""
    if name.endswith(FACTOR):
        return f"×{number:.4g}"
    if name in ("fine", "price", "wage"):
        return words.money(number, settings, 0 if float(number).is_integer() else 2)
    if name in ("max_violation", "stay_spread"):
        return f"{number * 100:.4g}%"
    unit = " s" if "seconds" in name else {"mean_stay": " h", "speed_mph": " mph"}.get(name, "")
    return f"{number:.4g}{unit}"


def table_rows(table: pd.DataFrame, settings: Settings) -> list[list[str]]:
    """The header, and then a row for each policy."""
    names = varied(table)
    figures = ["Cost an hour", "Officer hours", "Violations", "Blocks over limit", "Plan"]
    rows = [[*map(label, names), *figures]]
    for row in table.to_dict("records"):
        cells = ["", "", "", "", "does not fit"]
        if row["feasible"]:
            cells = [
                words.money(row["cost_per_hour"], settings),
                f"{row['officer_hours_per_hour']:,.1f}",
                words.percent(row["violation_share"]),
                f"{row['blocks_over_limit']:,}",
                "changes" if row["step"] else "",
            ]
        rows.append([*(value(name, row[name], settings) for name in names), *cells])
    return rows


def warnings(table: pd.DataFrame, demand: Demand) -> list[str]:
    texts = cautions.guess_warning(demand.blocks)
    for name in varied(table):
        used = demand.inputs.get(name)
        if used and used.source == "read" and used.low != used.high:
            label = input_words.INPUT_LABELS[name]
            texts.append(
                f"Every block was given the same {label}, in place of its own. "
                f"To scale each block's own, vary {name}{FACTOR}."
            )
    if len(unfit := table[~table["feasible"]]):
        texts.append(
            f"No plan fits {len(unfit):,} of the {len(table):,} policies. {unfit['note'].iloc[0]}"
        )
    if over := (table["blocks_over_limit"] > 0).sum():
        texts.append(
            f"Under {over:,} of the {len(table):,} policies, some blocks stay over the violation "
            "limit even at the highest frequency, so their cost is not that of meeting it."
        )
    return texts
