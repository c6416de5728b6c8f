"""Settle each value of a run, and remember whether it was given, read or assumed.

A value given as a setting wins over one read from a file, and a default fills what is left.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from parkgeo.model.drivers import arrivals_for
from parkgeo.settings import Settings

Origin = Literal["given", "read", "assumed"]

PER_BLOCK = ("price", "fine", "arrival_rate", "mean_stay", "stay_spread", "max_violation")
_SHARE_THAT_MATTERS = 0.25
_FULLEST = 0.99


@dataclass(frozen=True)
class Input:
    """A setting as it was used. One that differs by block has its median as `value`."""

    value: Any
    source: Origin
    low: float | None = None
    high: float | None = None
    assumed_share: float | None = None
    """Of the spaces, for a value that a file gives for only some of them."""

    @property
    def is_doubtful(self) -> bool:
        """Whether it was assumed for enough of the spaces to matter."""
        return self.source == "assumed" or (self.assumed_share or 0) >= _SHARE_THAT_MATTERS

    def stated(self) -> dict[str, Any]:
        """The value, and those other fields that say something."""
        return {k: v for k, v in vars(self).items() if v is not None or k == "value"}


def settle(links: pd.DataFrame, settings: Settings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each record's driver values, and in a second table the origin of each value."""
    read = links.assign(
        stay_spread=links["stay_sd"] / links["mean_stay"].fillna(settings.mean_stay)
    )
    values, origins = pd.DataFrame(index=links.index), pd.DataFrame(index=links.index)

    def choose(name: str, known: pd.Series, fallback: float, fallback_origin: Origin) -> None:
        setting = getattr(settings, name)
        if settings.given(name):
            values[name], origins[name] = setting, "given"
            return
        known = known.where(known > 0)
        values[name] = known.fillna(fallback)
        origins[name] = np.where(known.isna(), fallback_origin, "read")
        origins.loc[_marked_assumed(links, name), name] = "assumed"

    for name in ("fine", "mean_stay", "stay_spread", "max_violation"):
        choose(name, read[name], getattr(settings, name), "assumed")
    typical = read["price"].median() if read["price"].notna().any() else settings.price
    fallback = settings.fallback_price
    choose("price", read["price"], fallback or typical, "given" if fallback else "assumed")
    surveyed = arrivals_for(read["occupancy"].clip(1e-6, _FULLEST), values["mean_stay"])
    arrivals = read["arrival_rate"].clip(lower=1e-6).fillna(surveyed)
    choose("arrival_rate", arrivals, settings.arrival_rate, "assumed")
    if settings.occupancy:
        values["arrival_rate"] = arrivals_for(settings.occupancy, values["mean_stay"])
        origins["arrival_rate"] = "given"
    values["stay_sd"] = values["stay_spread"] * values["mean_stay"]
    return values, origins


def estimated_spaces(links: pd.DataFrame) -> pd.Series:
    return links["estimated"] | _marked_assumed(links, "spaces")


def _marked_assumed(links: pd.DataFrame, name: str) -> pd.Series:
    """An estimate does not become the city's own figure by arriving in a file."""
    marks = [text for text in links["assumed"].dropna().unique() if name in text.split(", ")]
    return links["assumed"].isin(marks)


def describe(
    settings: Settings, links: pd.DataFrame, values: pd.DataFrame, origins: pd.DataFrame
) -> dict[str, Input]:
    """Every setting as used, and the number of spaces."""
    used = settings.model_dump(mode="json") | {"cost_per_mile": settings.travel_cost_per_mile}
    inputs = {
        name: Input(value, "given" if settings.given(name) else "assumed")
        for name, value in used.items()
    }
    weights = links["spaces"].clip(lower=1e-9)

    def share(flags: pd.Series) -> float:
        return round(float(np.average(flags, weights=weights)), 6)

    for name in PER_BLOCK:
        kinds = set(origins[name].unique())
        source: Origin = "read" if "read" in kinds else min(kinds)
        column = values[name].round(10)
        spread = map(float, (column.median(), column.min(), column.max()))
        median, low, high = spread
        inputs[name] = Input(median, source, low, high, share(origins[name] == "assumed"))
    estimated = estimated_spaces(links)
    inputs["spaces"] = Input(
        int(links.groupby("block")["spaces"].sum().clip(lower=1).sum()),
        "assumed" if estimated.all() else "read",
        assumed_share=share(estimated),
    )
    return inputs
