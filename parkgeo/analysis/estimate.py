"""The continuum approximation of a place's demand: its zones, and its cost without routes."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import geopandas as gpd
import numpy as np
import shapely

from parkgeo.errors import InfeasibleError
from parkgeo.model.continuum import Allocation, Continuum
from parkgeo.model.continuum_forms import (
    FITTED,
    Groups,
    StreetConstants,
    lowest_levels,
    street_form,
    thesis_form,
)
from parkgeo.model.problem import LIMIT_TOLERANCE, Problem
from parkgeo.network.zones import Cells
from parkgeo.network.zones_spacing import Spacing
from parkgeo.pipeline import layers
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.place import Place
from parkgeo.pipeline.territory.effort import search_budget
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.settings.origins import Input
from parkgeo.solvers.continuum import solve_continuum
from parkgeo.solvers.zone_first import route_by_frequency
from parkgeo.units import METRES_PER_MILE, WGS84, Bools, Floats, Ints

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
    doubts: tuple[str, ...] = ()

    @property
    def block_zone(self) -> Ints:
        """The `zone_id` of each block, in order."""
        return self.blocks["zone_id"].to_numpy()

    def __repr__(self) -> str:
        cost = "no room" if self.cost_per_hour is None else f"{self.cost_per_hour:.2f} an hour"
        return f"<Estimate for {self.name}: {len(self.blocks)} blocks, {cost}>"


@dataclass(frozen=True, eq=False)
class Answer:
    """The continuum model's answer."""

    allocation: Allocation
    frequency: Floats
    """By block; 0 where it is not due."""


@dataclass(frozen=True, eq=False)
class Estimator:
    """All that an estimate measures of a place. One serves every policy."""

    cells: Cells
    spacing: Spacing
    due: Ints
    """The blocks to be patrolled."""

    @classmethod
    def of(cls, place: Place, due: Bools | None = None) -> Self:
        """`due` says which blocks are paid during the shift. Without it, all are."""
        lines = place.blocks.geometry.to_numpy()
        blocks = np.arange(len(lines)) if due is None else np.flatnonzero(due)
        return cls(Cells.of(lines), Spacing.of(place.routing), blocks)

    def zones(self, problem: Problem) -> Ints:
        """By block, its zone."""
        rank = np.zeros(problem.block_count, dtype=int)
        rank[self.due] = 1 + lowest_levels(problem)[self.due]
        return self.cells.zones(rank)

    def answer(self, problem: Problem, constants: StreetConstants = FITTED) -> Answer | None:
        """Solve the street form; None where the limits leave no room."""
        zone, needed = self.zones(problem)[self.due], lowest_levels(problem)[self.due]
        depot, length = self.spacing.depot_miles[self.due], self.spacing.length_miles[self.due]

        def solve_from(levels: Ints) -> Answer | None:
            groups, detours = Groups(self.due, zone, levels), self.spacing.detours(self.due, levels)
            model = street_form(problem, groups, depot, length, detours, constants)
            return self._solved(problem, groups, model)

        # Blocks that move up to a faster route have new neighbours, so measure them again.
        first = solve_from(needed)
        raised = np.full_like(needed, needed.max())
        if first:
            raised = problem.frequencies.searchsorted(first.frequency[self.due])
        return first if np.array_equal(raised, needed) else solve_from(raised) or first

    def thesis_answer(self, problem: Problem, zone_m2: Floats) -> Answer | None:
        groups = Groups(self.due, self.zones(problem)[self.due], lowest_levels(problem)[self.due])
        depot = self.spacing.depot_miles[self.due]
        model = thesis_form(problem, groups, depot, zone_m2 / METRES_PER_MILE**2)
        return self._solved(problem, groups, model)

    def _solved(self, problem: Problem, groups: Groups, model: Continuum) -> Answer | None:
        # The model sees averages, and would miss one block that no tour can serve.
        alone = 2 * self.spacing.depot_miles + self.spacing.length_miles
        driving = (problem.max_tour_hours - problem.inspection_hours) * problem.speed_mph
        too_far = alone > np.minimum(driving, problem.max_tour_miles) + LIMIT_TOLERANCE
        allocation = None if too_far[self.due].any() else solve_continuum(model)
        if allocation is None:
            return None
        return Answer(allocation, groups.frequencies(problem, allocation.fractions))


def estimate_demand(
    demand: Demand,
    *,
    form: Form = "street",
    routes: bool = False,
    estimator: Estimator | None = None,
) -> Estimate:
    """Without `routes`, limits that cannot be met raise no error: the zones still come back."""
    problem = demand.problem
    estimator = estimator or Estimator.of(demand.place, demand.due)
    zone = estimator.zones(problem)
    outlines = estimator.cells.outlines(demand.blocks.geometry.to_numpy(), zone)
    if form == "street":
        answer = estimator.answer(problem)
    else:
        answer = estimator.thesis_answer(problem, shapely.area(outlines))
    needed = demand.due * problem.frequencies[lowest_levels(problem)]
    frequency = answer.frequency if answer else needed
    blocks = layers.unrouted_block_layer(demand).assign(
        required_frequency=demand.blocks["required_frequency"].where(demand.due, 0.0),
        zone_id=zone + 1,
        frequency=frequency,
        violation=demand.response.violation_share(frequency),
    )
    result = Estimate(
        name=demand.place.name,
        settings=demand.settings,
        inputs=demand.inputs,
        notes=demand.shift_notes,
        form=form,
        zones=_zone_layer(demand, blocks, outlines, estimator.spacing.depot_miles),
        blocks=blocks,
        doubts=demand.place.doubts,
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
        violation_share=violations / float(demand.spaces.sum()),
    )
    return _with_routes(result, demand, answer) if routes else result


def _zone_layer(
    demand: Demand, blocks: gpd.GeoDataFrame, outlines: np.ndarray, depot_miles: Floats
) -> gpd.GeoDataFrame:
    members = blocks.assign(depot_m=depot_miles * METRES_PER_MILE).groupby("zone_id")
    table = members.agg(
        frequency=("frequency", "max"),
        blocks=("block_id", "size"),
        spaces=("spaces", "sum"),
        depot_m=("depot_m", "mean"),
    ).reset_index()
    table.insert(2, "area_km2", shapely.area(outlines) / 1e6)
    return gpd.GeoDataFrame(table, geometry=outlines, crs=demand.blocks.crs).to_crs(WGS84)


def _with_routes(result: Estimate, demand: Demand, answer: Answer) -> Estimate:
    step(35, "Routing each frequency's blocks")
    budget = search_budget(demand.settings, demand.problem)
    routes = route_by_frequency(demand.problem, answer.frequency, answer.allocation.routes, budget)
    return replace(
        result,
        blocks=layers.block_layer(demand, routes).assign(zone_id=result.block_zone),
        route_layer=layers.route_layer(demand, routes),
    )
