"""Zones and the cost of a policy, by continuum approximation and with no routing."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, Self

import geopandas as gpd
import numpy as np
import shapely

from parkgeo import layers
from parkgeo.errors import InfeasibleError, InputError
from parkgeo.inputs import Input
from parkgeo.model.continuum import Allocation
from parkgeo.model.continuum_forms import (
    FITTED,
    Groups,
    StreetConstants,
    lowest_levels,
    street_form,
    thesis_form,
)
from parkgeo.model.problem import Problem
from parkgeo.network.zones import Cells
from parkgeo.network.zones_spacing import Spacing
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.solvers.continuum import solve_continuum
from parkgeo.study import Study, prepare
from parkgeo.surveying import Survey
from parkgeo.units import METRES_PER_MILE, WGS84, Floats, Ints

Form = Literal["street", "thesis"]

NO_ROOM = (
    "By the estimate, the blocks do not fit into the routes allowed. "
    "Raise --max-routes, --max-tour-minutes or --max-tour-miles."
)


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """What `parkgeo.estimate` returns. Where the limits leave no room, its figures are None."""

    name: str
    settings: Settings
    inputs: dict[str, Input]
    notes: tuple[str, ...]
    form: Form

    zones: gpd.GeoDataFrame
    blocks: gpd.GeoDataFrame
    """With `zone_id`, and the `frequency` that the estimate gives each."""

    cost_per_hour: float | None = None
    travel_cost_per_hour: float | None = None
    routes: int | None = None
    officer_hours_per_hour: float | None = None
    expected_violations: float | None = None
    """Spaces in violation at any one moment."""
    violation_share: float | None = None

    route_layer: gpd.GeoDataFrame | None = None
    """Routes built from the estimate's frequencies, if they were asked for."""

    @property
    def block_zone(self) -> Ints:
        """The `zone_id` of each block, in order."""
        return self.blocks["zone_id"].to_numpy()

    def __repr__(self) -> str:
        cost = "no room" if self.cost_per_hour is None else f"{self.cost_per_hour:.2f} an hour"
        return f"<Estimate for {self.name}: {len(self.zones)} zones, {cost}>"


@dataclass(frozen=True, eq=False)
class Answer:
    """The continuum model's answer, block by block."""

    allocation: Allocation
    levels: Ints
    """By block, the position of its frequency."""


@dataclass(frozen=True, eq=False)
class Ground:
    """All that an estimate measures of a place. One serves every policy."""

    cells: Cells
    spacing: Spacing

    @classmethod
    def of(cls, place: Survey) -> Self:
        return cls(Cells.of(place.blocks.geometry.to_numpy()), Spacing.of(place.routing))

    def answer(self, problem: Problem, constants: StreetConstants = FITTED) -> Answer | None:
        """Solve the street form."""
        levels, spacing = lowest_levels(problem), self.spacing
        groups = Groups.of(self.cells.zones(levels), levels)
        gaps = np.zeros(len(levels))
        for level in np.unique(levels):
            gaps[levels == level] = spacing.gaps(np.flatnonzero(levels == level))
        model = street_form(
            problem, groups, spacing.depot_miles, spacing.length_miles, gaps, constants
        )
        return _by_block(problem, groups, solve_continuum(model))

    def thesis_answer(self, problem: Problem, zone: Ints, areas_m2: Floats) -> Answer | None:
        groups = Groups.of(zone, lowest_levels(problem))
        model = thesis_form(
            problem, groups, self.spacing.depot_miles, areas_m2 / METRES_PER_MILE**2
        )
        return _by_block(problem, groups, solve_continuum(model))


def estimate(
    settings: Settings | None = None,
    *,
    out: str | Path | None = None,
    form: Form = "street",
    routes: bool = False,
    **values: Any,
) -> Estimate:
    """Estimate the cost of patrols, and write the layers and figures into `out` if it is given.

    Settings are passed as to `parkgeo.plan`. With `routes`, also build routes from the answer.
    """
    from parkgeo.outputs.estimate_folder import write_estimate

    if form not in ("street", "thesis"):
        raise InputError(f'--form cannot be "{form}": it should be street or thesis.')
    study = prepare((settings or Settings()).changed(**values))
    step(25, f"Dividing {study.problem.block_count:,} blocks into zones")
    result = estimate_study(study, form=form, routes=routes)
    if out is not None:
        write_estimate(result, out)
    return result


def estimate_study(study: Study, *, form: Form = "street", routes: bool = False) -> Estimate:
    """Without `routes`, limits that cannot be met raise no error: the zones still come back."""
    problem, ground = study.problem, Ground.of(study.survey)
    needed = lowest_levels(problem)
    zone = ground.cells.zones(needed)
    outlines = ground.cells.outlines(study.blocks.geometry.to_numpy(), zone)
    if form == "street":
        answer = ground.answer(problem)
    else:
        answer = ground.thesis_answer(problem, zone, shapely.area(outlines))
    frequency = problem.frequencies[answer.levels if answer else needed]
    blocks = layers.unrouted_block_layer(study).assign(
        zone_id=zone + 1, frequency=frequency, violation=study.drivers.violation(frequency)
    )
    result = Estimate(
        name=study.survey.name,
        settings=study.settings,
        inputs=study.inputs,
        notes=study.notes,
        form=form,
        zones=_zone_layer(study, blocks, outlines, ground.spacing.depot_miles),
        blocks=blocks,
    )
    if answer is None:
        if routes:
            raise InfeasibleError(NO_ROOM)
        return replace(result, notes=(*result.notes, NO_ROOM))
    violations = float(blocks["spaces"] @ blocks["violation"])
    result = replace(
        result,
        cost_per_hour=answer.allocation.cost,
        travel_cost_per_hour=answer.allocation.travel_cost,
        routes=int(answer.allocation.routes.sum()),
        officer_hours_per_hour=answer.allocation.officer_hours,
        expected_violations=violations,
        violation_share=violations / float(blocks["spaces"].sum()),
    )
    return _with_routes(result, study, answer) if routes else result


def _by_block(problem: Problem, groups: Groups, allocation: Allocation | None) -> Answer | None:
    """Where a group is split, its neediest blocks take the higher frequency."""
    if allocation is None:
        return None
    group = groups.of_block
    order = np.lexsort((problem.required_frequency, group))
    rank = order.argsort() - (groups.blocks.cumsum() - groups.blocks)[group]
    position = (rank + 0.5) / groups.blocks[group]
    return Answer(
        allocation, (allocation.fractions.cumsum(axis=1)[group] < position[:, None]).sum(axis=1)
    )


def _zone_layer(
    study: Study, blocks: gpd.GeoDataFrame, outlines: np.ndarray, depot_miles: Floats
) -> gpd.GeoDataFrame:
    members = blocks.assign(depot_m=depot_miles * METRES_PER_MILE).groupby("zone_id")
    table = members.agg(
        frequency=("frequency", "max"),
        blocks=("block_id", "size"),
        spaces=("spaces", "sum"),
        depot_m=("depot_m", "mean"),
    ).reset_index()
    table.insert(2, "area_km2", shapely.area(outlines) / 1e6)
    return gpd.GeoDataFrame(table, geometry=outlines, crs=study.blocks.crs).to_crs(WGS84)


def _with_routes(result: Estimate, study: Study, answer: Answer) -> Estimate:
    from parkgeo.solvers.zone_first import route_levels

    settings = study.settings
    step(35, "Routing each frequency's blocks")
    routes = route_levels(
        study.problem,
        answer.levels,
        answer.allocation.routes,
        time_limit=settings.time_limit,
        seed=settings.seed,
        iterations=settings.iterations,
    )
    return replace(
        result,
        blocks=layers.block_layer(study, routes).assign(zone_id=result.block_zone),
        route_layer=layers.route_layer(study, routes),
    )
