"""The directions and the map of each route, made once for all the officers who take it."""

from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.sheets.days import Stint
from parkgeo.outputs.sheets.directions import Directions, Step, directions
from parkgeo.outputs.sheets.ground import Ground
from parkgeo.outputs.sheets.sketch import sketch
from parkgeo.pipeline.plan import Plan

_ROUTE_MAP_HEIGHT = 400


@dataclass(frozen=True, eq=False)
class Loop:
    route: Any
    """Its row of `routes`."""
    told: Directions
    drawing: Markup

    def steps_of(self, stint: Stint) -> tuple[Step, Step]:
        """The first and the last that a tour takes."""
        return self.told.step_of[stint.visits[0].stop], self.told.step_of[stint.visits[-1].stop]

    def is_whole(self, stint: Stint) -> bool:
        stops = self.told.step_of
        return (stint.visits[0].stop, stint.visits[-1].stop) == (min(stops), max(stops))

    def times(self, stints: list[Stint]) -> dict[Step, list[str]]:
        """When these tours reach each step, from the first that they take to the last."""
        reached: dict[Step, list[str]] = {step: [] for step in self.told.steps}
        for stint in stints:
            firsts = {self.told.step_of[visit.stop]: visit.time for visit in stint.visits[::-1]}
            for step, time in firsts.items():
                reached[step].append(time)
        numbers = [step.number for step, times in reached.items() if times]
        return {s: t for s, t in reached.items() if numbers[0] <= s.number <= numbers[-1]}


def route_loops(plan: Plan) -> dict[int, Loop]:
    ground = Ground(plan)
    routes = {route.route_id: route for route in plan.routes.to_crs(ground.crs).itertuples()}
    stops = plan.visits.drop_duplicates(["route_id", "stop"]).sort_values("stop")
    loops = {}
    for route_id, own in stops.groupby("route_id"):
        told = directions(ground, routes[route_id].geometry, list(own.itertuples(index=False)))
        drawn = sketch(ground, told, plan.settings, _ROUTE_MAP_HEIGHT)
        drawing = render("sheets/sketch.html", map=drawn, label=f"Map of route {route_id}")
        loops[route_id] = Loop(routes[route_id], told, Markup(drawing))
    return loops
