"""From surveyed blocks and a policy to the patrol problem."""

import math
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.inputs import PER_BLOCK, Input, describe, estimated_spaces, settle
from parkgeo.model.drivers import Drivers
from parkgeo.model.problem import Problem
from parkgeo.settings import Settings, flag
from parkgeo.shifts.workday import Workday
from parkgeo.stages.surveying import Survey, survey
from parkgeo.units import Floats

_DRIVER_COLUMNS = ["price", "fine", "arrival_rate", "mean_stay", "stay_sd"]
_WIDEST_NORMAL_SPREAD = 0.45


@dataclass(frozen=True, eq=False)
class Study:
    """A survey under one policy. `blocks`, `drivers` and `problem` list blocks in one order."""

    settings: Settings
    survey: Survey
    blocks: gpd.GeoDataFrame
    """The survey's blocks with their driver values, costs and `required_frequency`."""
    drivers: Drivers
    problem: Problem
    inputs: dict[str, Input]
    notes: tuple[str, ...]


def prepare(settings: Settings) -> Study:
    return assess(survey(settings), settings)


def assess(place: Survey, settings: Settings) -> Study:
    """Apply a policy to a survey. This is quick, so one survey can serve many policies."""
    links = place.links
    values, origins = settle(links, settings)
    values["required_frequency"] = drivers_of(values, settings).required_frequency(
        values["max_violation"]
    )

    # Where the meters of a block differ, the one that needs the most patrols speaks for it.
    governing = values["required_frequency"].groupby(links["block"]).idxmax().to_numpy()
    blocks = place.blocks.assign(
        **values.loc[governing].drop(columns="stay_spread").reset_index(drop=True),
        time_limit=links["time_limit"].groupby(links["block"]).min(),
        paid_hours=_paid_hours(links),
        assumed=_assumed(place, values.loc[governing], origins.loc[governing]),
    )
    blocks["inspection_cost"] = _inspection_hours(blocks, settings) * settings.wage
    inputs = describe(settings, links, values, origins)
    tour_minutes = _longest_tour_minutes(place, blocks, settings)
    inputs["max_tour_minutes"] = replace(inputs["max_tour_minutes"], value=tour_minutes)
    return Study(
        settings=settings,
        survey=place,
        blocks=blocks,
        drivers=drivers_of(blocks, settings),
        problem=_problem(place, blocks, settings, tour_minutes),
        inputs=inputs,
        notes=(*place.notes, *_notes(links, inputs, settings)),
    )


def drivers_of(table: pd.DataFrame, settings: Settings) -> Drivers:
    """The drivers of a table of blocks or records."""
    return Drivers.of(
        **table[_DRIVER_COLUMNS],
        distribution=settings.stay_distribution,
        measure=settings.violation_measure,
        ticketing=settings.ticketing,
    )


def workday(settings: Settings) -> Workday:
    return Workday(*settings.shift, settings.break_minutes)


def _paid_hours(links: pd.DataFrame) -> pd.Series:
    """A block is paid whenever any of its meters is; one with no hours is always paid."""
    distinct = links[["block", "paid_hours"]].drop_duplicates().sort_values("paid_hours")
    always = distinct["block"][distinct["paid_hours"].isna()]
    stated = distinct[~distinct["block"].isin(always)]
    several = stated["block"].duplicated(keep=False)
    merged = stated[several].groupby("block")["paid_hours"].agg(", ".join)
    single = stated[~several].set_index("block")["paid_hours"]
    return pd.concat([single, merged]).astype("str")


def _assumed(place: Survey, values: pd.DataFrame, origins: pd.DataFrame) -> list[str]:
    """By block, text like "spaces=12, price=1", so that a later run can tell an edit."""
    estimated = estimated_spaces(place.links).groupby(place.links["block"]).any().to_numpy()
    numbers = np.column_stack([place.blocks["spaces"], values[origins.columns]])
    assumed = np.column_stack([estimated, origins == "assumed"])
    names = np.array(["spaces", *origins.columns])
    return [
        ", ".join(map("{}={:g}".format, names[which], row[which]))
        for row, which in zip(numbers, assumed, strict=True)
    ]


def _inspection_hours(blocks: pd.DataFrame, settings: Settings) -> Floats:
    return blocks["spaces"].to_numpy() * settings.seconds_per_space / 3600


def _longest_tour_minutes(place: Survey, blocks: pd.DataFrame, settings: Settings) -> float:
    """A limit that was only assumed gives way to a block that it would put out of reach."""
    if settings.given("max_tour_minutes"):
        return settings.max_tour_minutes
    alone = place.routing.round_trip_miles / settings.speed_mph + _inspection_hours(
        blocks, settings
    )
    return max(settings.max_tour_minutes, 15.0 * math.ceil(alone.max() * 4))


def _problem(
    place: Survey, blocks: pd.DataFrame, settings: Settings, tour_minutes: float
) -> Problem:
    frequencies = np.array(settings.frequencies)
    return Problem(
        frequencies=frequencies,
        required_frequency=np.minimum(blocks["required_frequency"].to_numpy(), frequencies[-1]),
        inspection_cost=blocks["inspection_cost"].to_numpy(),
        inspection_hours=_inspection_hours(blocks, settings),
        pass_block=place.routing.pass_block,
        pass_miles=place.routing.pass_miles,
        travel=place.routing.travel,
        cost_per_mile=settings.travel_cost_per_mile,
        speed_mph=settings.speed_mph,
        max_routes=settings.max_routes,
        max_tour_miles=settings.max_tour_miles or np.inf,
        max_tour_hours=min(tour_minutes / 60, workday(settings).longest_tour_hours),
    )


def _notes(links: pd.DataFrame, inputs: dict[str, Input], settings: Settings) -> list[str]:
    notes = [
        f"{flag(name)} replaces the values that were read. Leave it out to use them."
        for name in PER_BLOCK
        if settings.given(name) and name in links and links[name].notna().any()
    ]
    price = inputs["price"]
    if price.source == "read" and links["price"].isna().any() and not settings.fallback_price:
        notes.append(
            f"{links['price'].isna().sum():,} meter records state no price, and were given the "
            f"median of the others, {links['price'].median():g}. --fallback-price changes that."
        )
    if (minutes := inputs["max_tour_minutes"].value) > settings.max_tour_minutes:
        notes.append(
            f"Tours may take up to {minutes:g} minutes, since some block cannot be served from the "
            f"depot in {settings.max_tour_minutes:g}. --max-tour-minutes is a firm limit."
        )
    spread = inputs["stay_spread"].high or 0
    if settings.stay_distribution == "normal" and spread > _WIDEST_NORMAL_SPREAD:
        notes.append(
            f"A normal curve fits stays badly when they spread by {spread:.0%} of their mean. "
            "Consider --stay-distribution lognormal."
        )
    return notes
