"""A finished plan: its layers and its figures."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import geopandas as gpd
import pandas as pd

from parkgeo.pipeline.findings import AgainstToday, Findings, OtherPatrol, Review, Score
from parkgeo.pipeline.objective import Aim, Objective, choose_objective
from parkgeo.pipeline.options import NextOfficer, Option
from parkgeo.pipeline.parts import Figures, Layers, WorkingDay
from parkgeo.settings import Settings
from parkgeo.settings.origins import Input
from parkgeo.sources.meter_table import Meters
from parkgeo.sources.street_map import StreetsAsRead, credits_osm

if TYPE_CHECKING:
    import folium

    from parkgeo.pipeline.provenance import Provenance
    from parkgeo.pipeline.week import Week

Part = TypeVar("Part", Layers, WorkingDay, Figures, Findings)

_FROM_SETTINGS = Objective("", "cost")


class _TakesParts(type):
    """Released programs also give a plan whole parts, as in `replace(plan, day=...)`."""

    def __call__(cls, *ordered: Any, **values: Any) -> Any:
        for name in values.keys() & {"layers", "day", "figures", "findings"}:
            part = attributes_of(values.pop(name))
            # `replace` passes every old attribute too, and those must give way to the part.
            values = values | part if part.keys() <= values.keys() else part | values
        return super().__call__(*ordered, **values)


@dataclass(frozen=True, eq=False, repr=False)
class Plan(metaclass=_TakesParts):
    """What `parkgeo.plan` returns. Layers are in longitude and latitude; see docs/outputs.md.

    The order of the fields is that of the released constructor, so new ones go last.
    """

    name: str
    settings: Settings
    inputs: dict[str, Input]
    """Each setting as it was used, and where it came from."""
    notes: tuple[str, ...]

    blocks: gpd.GeoDataFrame
    routes: gpd.GeoDataFrame
    meters: gpd.GeoDataFrame
    depot: gpd.GeoDataFrame
    zones: gpd.GeoDataFrame
    streets: gpd.GeoDataFrame
    """The network around the routes, as the map's background."""
    tours: pd.DataFrame
    breaks: pd.DataFrame
    visits: pd.DataFrame
    tracks: gpd.GeoDataFrame
    """The streets driven by the tours that share a route, a first stop and a last stop."""
    staffing_curve: pd.DataFrame

    status: Literal["optimal", "feasible"]
    cost_per_hour: float
    """The cost of travel and inspection, whatever the plan's objective."""
    lower_bound: float
    """No plan under the same settings costs less an hour. Where the aim is not the least cost,
    it bounds the plans that visit every block as often as this one."""
    gap: float
    avoidable_gap: float
    """The gap as a share of the cost that routing can change, which leaves inspection out."""
    officer_hours_per_hour: float
    officers: int
    """The officers out on the busiest day."""
    officers_lower_bound: int
    """Fewer officers have too few working hours for these tours, however they share them."""
    cost_per_shift: float
    """What the tours of the first day cost."""
    citation_cost_per_hour: float
    meter_revenue_per_hour: float
    fine_revenue_per_hour: float
    expected_violations: float
    """The spaces in violation at any one moment."""
    estimated_cost_per_hour: float | None
    """The cost of meeting the limit by the estimate from zones; None where that finds no room."""
    review: Review
    skipped: dict[str, int]
    """How many meter records were left out, by reason."""
    mixed_saving_per_hour: float | None = None
    """With `mixed_rounds`, the saving against the plain routes that they were made from."""
    present: Score | None = None
    """The score of the present beats."""
    doubts: tuple[str, ...] = ()
    """What the reading of the meters left open, the largest effect first."""
    tickets_per_shift: float = 0.0
    """The tickets of all the officers of the first day."""
    today: AgainstToday | None = None
    """Without it, the figures are those of the thesis's ideal drivers."""
    paid_hours_covered: float = 0.0
    """The share of the week's paid space-hours that is patrolled."""
    staff: int = 0
    """The people to employ."""
    week: "Week | None" = None
    """With `week`, the shifts that this plan joins, and their roster."""
    beats: gpd.GeoDataFrame | None = None
    """Each officer's area, where the patrol is by beats."""
    other_patrol: OtherPatrol | None = None
    violations_lower_bound: float | None = None
    """With `officers`: no plan of the same kind leaves fewer spaces in violation."""
    optimized: Objective = _FROM_SETTINGS
    meters_as_read: Meters | None = None
    """The meter file's columns, cells and roles, for the card that shows its reading."""
    stops: pd.DataFrame | None = None
    """The blocks of each beat's or round's loops, in order, from which it can be planned on."""
    former_blocks: gpd.GeoDataFrame | None = None
    """Those that revisions have dropped. Their ids are kept for them."""
    made: "Provenance | None" = None
    """Its date, its parkgeo version, and the names and checksums of its input files."""
    options: tuple[Option, ...] = ()
    """Today if it is known, then staffs in rising order with this plan among them, then another
    fine or price. One shift of a week has none."""
    next_officer: NextOfficer | None = None
    streets_as_read: StreetsAsRead | None = None
    """Where the streets are a centerline layer, what was made of it."""

    def __post_init__(self) -> None:
        if self.optimized is _FROM_SETTINGS:
            today = self.today
            limit = (
                today.violation_share * self.paid_spaces if today and not today.has_limit else None
            )
            object.__setattr__(self, "optimized", choose_objective(self.settings, limit))

    @property
    def objective(self) -> str:
        """What was optimized: block limit, city level, fixed staff or net cost."""
        return self.optimized.name

    @property
    def aim(self) -> Aim:
        """The quantity that the objective makes least."""
        return self.optimized.aim

    @property
    def payroll_per_shift(self) -> float:
        """Wages for a whole shift, breaks and waits included. A week has its shifts' mean."""
        if not self.week:
            return self.officers * self.settings.shift.hours * self.settings.hourly_cost
        worked = self.week.roster.groupby(["day", "shift"]).ngroups
        return self.week.paid_hours * self.settings.hourly_cost / worked

    @property
    def fte(self) -> float:
        """The full-time equivalents that the shifts take, with leave."""
        return self.review.fte

    @property
    def net_cost_per_hour(self) -> float:
        revenue = self.meter_revenue_per_hour + self.fine_revenue_per_hour
        return self.cost_per_hour + self.citation_cost_per_hour - revenue

    @property
    def blocks_over_limit(self) -> int:
        return int((~self.blocks["meets_target"]).sum())

    @property
    def blocks_unpatrolled(self) -> int:
        """Blocks that are paid in the shift and on no route."""
        return int((self.blocks["paid_in_shift"] & (self.blocks["frequency"] == 0)).sum())

    @property
    def spaces(self) -> int:
        return int(self.blocks["spaces"].sum())

    @property
    def paid_spaces(self) -> int:
        """Those that are paid during the shift."""
        return int(self.blocks["spaces"] @ self.blocks["paid_in_shift"])

    @property
    def violation_share(self) -> float:
        return self.expected_violations / self.paid_spaces

    @property
    def present_violation_share(self) -> float | None:
        """Today's share of spaces in violation, from records or as given."""
        return self.today.violation_share if self.today else None

    @cached_property
    def guessed_blocks(self) -> int:
        """How many blocks are a guess at where the meters are."""
        return int((self.blocks["source"] == "assumed").sum())

    @property
    def credits_osm(self) -> bool:
        """Whether whatever shows its streets must credit OpenStreetMap."""
        return credits_osm(self.streets_as_read)

    @property
    def layers(self) -> Layers:
        return self._view(Layers)

    @property
    def day(self) -> WorkingDay:
        return self._view(WorkingDay)

    @property
    def figures(self) -> Figures:
        return self._view(Figures)

    @property
    def findings(self) -> Findings:
        by_block = self.blocks.filter(regex="^(zone_id|present_.*)$")
        return replace(self._view(Findings), by_block=by_block)

    def explore(self, **options: Any) -> "folium.Map":
        """Return a map with layers of the streets, the routes or beats, the blocks and the depot.

        `options`, such as `tiles="OpenStreetMap"`, go to `folium.Map`.
        """
        from parkgeo.outputs.notebook.explore import explore

        return explore(self, **options)

    def _repr_html_(self) -> str:
        from parkgeo.outputs.notebook.summary import summary_html

        return summary_html(self)

    def _view(self, kind: type[Part]) -> Part:
        return kind(**{name: getattr(self, name) for name in _shared_with_plan(kind)})

    def __repr__(self) -> str:
        return (
            f"<Plan for {self.name}: {len(self.blocks)} blocks, {len(self.routes)} routes, "
            f"{self.cost_per_hour:.2f} an hour>"
        )


def attributes_of(part: Layers | WorkingDay | Figures | Findings) -> dict[str, Any]:
    """Return a part's values under the names that a plan has for them."""
    return {name: getattr(part, name) for name in _shared_with_plan(type(part))}


def _shared_with_plan(kind: type) -> set[str]:
    """A part's notes are only some of the plan's."""
    return {f.name for f in fields(kind)} & {f.name for f in fields(Plan)} - {"notes"}
