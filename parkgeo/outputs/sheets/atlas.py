"""The directions and the map of each route or beat, made once for all the days that take it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from parkgeo.outputs.sheets.days import Stint
from parkgeo.outputs.sheets.directions import Directions, Step, directions
from parkgeo.outputs.sheets.ground import Ground
from parkgeo.outputs.sheets.layout import Layout, card_layout, route_layout
from parkgeo.outputs.sheets.sketch import sketch
from parkgeo.outputs.sheets.wording import Teller
from parkgeo.pipeline.plan import Plan


@dataclass(frozen=True, eq=False)
class Guide:
    told: Directions
    teller: Teller
    maps: list[dict[str, Any]]
    style: str
    _rendered: dict[tuple[Any, ...], str] = field(default_factory=dict)

    def once(self, macro: Callable[..., str], *arguments: Any) -> str:
        """A template's text about this guide, which is the same on every officer's sheet."""
        if (key := (macro, *arguments)) not in self._rendered:
            self._rendered[key] = macro(self, *arguments)
        return self._rendered[key]

    def times(self, stints: list[Stint]) -> dict[Step, list[str]]:
        """When these tours reach each step, from the first that they take to the last."""
        reached: dict[Step, list[str]] = {step: [] for step in self.told.steps}
        for stint in stints:
            firsts = {self.told.step_of(visit): visit.time for visit in reversed(stint.visits)}
            for step, time in firsts.items():
                reached[step].append(time)
        numbers = [step.number for step, times in reached.items() if times]
        return {s: t for s, t in reached.items() if numbers[0] <= s.number <= numbers[-1]}


class Atlas:
    def __init__(self, plan: Plan) -> None:
        self.settings, self.ground = plan.settings, Ground(plan)
        self.routes = {
            row.route_id: row for row in plan.routes.to_crs(self.ground.crs).itertuples()
        }
        self._stops: dict[int, list[Any]] = {}
        stops = plan.visits.drop_duplicates(["route_id", "stop"]).sort_values("stop")
        for stop in stops.itertuples(index=False):
            self._stops.setdefault(stop.route_id, []).append(stop)
        self._guides: dict[tuple[Any, ...], Guide] = {}

    def route(self, route_id: int) -> Guide:
        return self._guide((route_id,), (), route_layout)

    def beat(self, route_ids: tuple[int, ...], busy: tuple[Any, ...]) -> Guide:
        return self._guide(route_ids, busy, card_layout)

    def _guide(
        self, route_ids: tuple[int, ...], busy: tuple[Any, ...], lay_out: Callable[[Teller], Layout]
    ) -> Guide:
        if (route_ids, busy) not in self._guides:
            routes = {each: (self.routes[each].geometry, self._stops[each]) for each in route_ids}
            told = directions(self.ground, routes)
            teller = Teller(told, self.settings.each_side, busy)
            layout = lay_out(teller)
            maps = [
                sketch(self.ground, told, frame, self.settings, busy) for frame in layout.frames
            ]
            self._guides[route_ids, busy] = Guide(told, teller, maps, layout.style)
        return self._guides[route_ids, busy]
