"""Settle the values that describe each meter's drivers, and remember where each came from.

A value given as a setting wins over one read from a file, and a default fills what is left.
"""

import numpy as np
import pandas as pd

from parkgeo.model.drivers import arrivals_for
from parkgeo.notes import Kind, Note, kind_of
from parkgeo.pipeline.place import Place
from parkgeo.settings import Settings, flag
from parkgeo.settings.origins import Input, Origin
from parkgeo.settings.unused import unused_note
from parkgeo.sources.meter_table import marked_assumed
from parkgeo.sources.values import parse_number

PER_BLOCK = ("price", "fine", "arrival_rate", "mean_stay", "stay_spread", "max_violation")
_OF_REAL_DRIVERS = (
    *("present_frequency", "response_spread", "present_officers"),
    *("present_fine", "present_price", "ticket_share"),
)
_FULLEST = 0.99
_WIDEST_NORMAL_SPREAD = 0.45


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
        origins.loc[marked_assumed(links, name), name] = "assumed"

    for name in ("fine", "mean_stay", "stay_spread", "max_violation"):
        choose(name, read[name], getattr(settings, name), "assumed")
    typical = read["price"].median() if read["price"].notna().any() else settings.price
    fallback = settings.fallback_price
    choose("price", read["price"], fallback or typical, "given" if fallback else "assumed")
    occupancy = read["occupancy"].clip(1e-6, _FULLEST).where(read["arrival_rate"].isna())
    arrivals = read["arrival_rate"].clip(lower=1e-6).fillna(occupancy)
    choose("arrival_rate", arrivals, settings.arrival_rate, "assumed")
    values["occupancy"] = np.nan if settings.given("arrival_rate") else occupancy
    if settings.occupancy:
        values["occupancy"], origins["arrival_rate"] = settings.occupancy, "given"
    return completed(values), origins


def completed(values: pd.DataFrame) -> pd.DataFrame:
    """With the values that follow from the mean stay. A stated occupancy decides the arrivals."""
    arrivals = pd.Series(arrivals_for(values["occupancy"], values["mean_stay"]))
    return values.assign(
        arrival_rate=arrivals.fillna(values["arrival_rate"]),
        stay_sd=values["stay_spread"] * values["mean_stay"],
    )


def estimated_spaces(links: pd.DataFrame) -> pd.Series:
    return links["estimated"] | marked_assumed(links, "spaces")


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

    for name in (*PER_BLOCK, *origins.columns.difference(PER_BLOCK)):
        kinds = set(origins[name].unique())
        source: Origin = "read" if "read" in kinds else min(kinds)
        column = values[name].round(10)
        spread = map(float, (column.median(), column.min(), column.max()))
        median, low, high = spread
        inputs[name] = Input(median, source, low, high, share(origins[name] == "assumed"))
    estimated = estimated_spaces(links)
    is_typed = parse_number(settings.columns.get("spaces", "")) is not None
    inputs["spaces"] = Input(
        int(links.groupby("block")["spaces"].sum().clip(lower=1).sum()),
        "assumed" if estimated.all() else "given" if is_typed else "read",
        assumed_share=share(estimated),
    )
    always = share(links["paid_hours"].isna() | marked_assumed(links, "paid_hours"))
    inputs["paid_hours"] = Input(None, "assumed" if always == 1 else "read", assumed_share=always)
    if settings.paid_hours:
        inputs["paid_hours"] = Input(settings.paid_hours, "given", assumed_share=0.0)
    return inputs


def assumed_text(place: Place, values: pd.DataFrame, origins: pd.DataFrame) -> list[str]:
    """By block, text like "spaces=12, price=1", so that a later run can tell an edit."""
    estimated = estimated_spaces(place.links).groupby(place.links["block"]).any().to_numpy()
    numbers = np.column_stack([place.blocks["spaces"], values[origins.columns]])
    assumed = np.column_stack([estimated, origins == "assumed"])
    names = np.array(["spaces", *origins.columns])
    return [
        ", ".join(map("{}={:g}".format, names[which], row[which]))
        for row, which in zip(numbers, assumed, strict=True)
    ]


def input_notes(place: Place, inputs: dict[str, Input], settings: Settings) -> list[Note]:
    links, prices = place.links, place.links["price"]
    notes = [
        Note(Kind.REPLACES_WHAT_WAS_READ, flag=flag(name))
        for name in PER_BLOCK
        if settings.given(name) and name in links and links[name].notna().any()
    ]
    has_gaps = inputs["price"].source == "read" and prices.isna().any()
    is_told = Kind.PRICES_MISSING in map(kind_of, (*place.notes, *place.doubts))
    if has_gaps and not (settings.fallback_price or is_told):
        notes.append(Note(Kind.MEDIAN_PRICE, records=prices.isna().sum(), price=prices.median()))
    if settings.fallback_price and prices.notna().all():
        notes.append(unused_note("Every meter states a price", ["fallback_price"]))
    if (minutes := inputs["max_tour_minutes"].value) > settings.max_tour_minutes:
        notes.append(Note(Kind.LONGER_TOURS, minutes=minutes, usual=settings.max_tour_minutes))
    if inputs["present_violation"].value is None:
        unused = (name for name in _OF_REAL_DRIVERS if settings.given(name))
        notes += [Note(Kind.NEEDS_REAL_DRIVERS, flag=flag(name)) for name in unused]
    spread = inputs["stay_spread"].high or 0
    if settings.stay_distribution == "normal" and spread > _WIDEST_NORMAL_SPREAD:
        notes.append(Note(Kind.WIDE_NORMAL_STAYS, spread=spread))
    return notes
