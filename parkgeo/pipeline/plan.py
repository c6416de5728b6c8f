"""A finished plan: its layers and its figures."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal

import geopandas as gpd
import pandas as pd

from parkgeo.pipeline.findings import Findings
from parkgeo.settings import Settings
from parkgeo.settings.origins import Input


@dataclass(frozen=True, eq=False)
class Layers:
    """In longitude and latitude."""

    blocks: gpd.GeoDataFrame
    routes: gpd.GeoDataFrame
    meters: gpd.GeoDataFrame
    depot: gpd.GeoDataFrame
    streets: gpd.GeoDataFrame
    """The network around the routes, as the map's background."""
    skipped: dict[str, int]
    """Meter records left out, by reason."""
    doubts: tuple[str, ...] = ()
    """About how the meters were read, the largest effect first."""
    beats: gpd.GeoDataFrame | None = None
    """Each officer's ground, where the patrol is by beats."""


@dataclass(frozen=True, eq=False)
class WorkingDay:
    tours: pd.DataFrame
    breaks: pd.DataFrame
    visits: pd.DataFrame
    tracks: gpd.GeoDataFrame
    """The streets driven by the tours that share a route, a first stop and a last stop."""
    officers: int
    """On the busiest day."""
    officers_lower_bound: int
    """Fewer officers have too few working hours for these tours, however they share them."""
    cost_per_shift: float
    """What the tours of the first day cost."""
    tickets_per_shift: float = 0.0
    """By all the officers of the first day."""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Figures:
    status: Literal["optimal", "feasible"]
    cost_per_hour: float
    """Travel and inspection, whatever the plan's aim."""
    lower_bound: float
    """No plan under the same settings costs less an hour. Where the aim is not the least cost,
    it bounds the plans that visit every block as often as this one."""
    gap: float
    avoidable_gap: float
    """The gap as a share of the cost that routing can change, which leaves inspection out."""
    officer_hours_per_hour: float
    citation_cost_per_hour: float
    meter_revenue_per_hour: float
    fine_revenue_per_hour: float
    expected_violations: float
    """Spaces in violation at any one moment."""
    mixed_saving_per_hour: float | None = None
    """With `mixed_rounds`, against the plain routes that they were made from."""
    violations_lower_bound: float | None = None
    """With `officers`: no plan of the same kind leaves fewer spaces in violation."""


_PARTS: dict[str, Any] = {
    "layers": Layers,
    "day": WorkingDay,
    "figures": Figures,
    "findings": Findings,
}


class _From:
    """An attribute of one of a plan's parts, offered by the plan under the same name."""

    def __init__(self, part: str) -> None:
        self.part = part

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, plan: "Plan | None", owner: type) -> Any:
        return self if plan is None else getattr(getattr(plan, self.part), self.name)


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Plan:
    """What `parkgeo.plan` returns. docs/outputs.md describes its layers and figures."""

    name: str
    settings: Settings
    inputs: dict[str, Input]
    notes: tuple[str, ...]
    layers: Layers
    day: WorkingDay
    figures: Figures
    findings: Findings

    blocks = _From("layers")
    routes = _From("layers")
    meters = _From("layers")
    depot = _From("layers")
    zones = _From("findings")
    streets = _From("layers")
    tours = _From("day")
    breaks = _From("day")
    visits = _From("day")
    tracks = _From("day")
    staffing_curve = _From("findings")
    status = _From("figures")
    cost_per_hour = _From("figures")
    lower_bound = _From("figures")
    gap = _From("figures")
    avoidable_gap = _From("figures")
    officer_hours_per_hour = _From("figures")
    officers = _From("day")
    officers_lower_bound = _From("day")
    cost_per_shift = _From("day")
    citation_cost_per_hour = _From("figures")
    meter_revenue_per_hour = _From("figures")
    fine_revenue_per_hour = _From("figures")
    expected_violations = _From("figures")
    estimated_cost_per_hour = _From("findings")
    review = _From("findings")
    skipped = _From("layers")
    mixed_saving_per_hour = _From("figures")
    present = _From("findings")
    doubts = _From("layers")
    tickets_per_shift = _From("day")
    today = _From("findings")
    paid_hours_covered = _From("findings")
    staff = _From("findings")
    week = _From("findings")
    beats = _From("layers")
    other_patrol = _From("findings")
    violations_lower_bound = _From("figures")

    def __init__(self, *ordered: Any, **values: Any) -> None:
        """From whole parts, or from their attributes one by one, as `replace(plan, blocks=...)`."""
        offered = [name for name, value in vars(Plan).items() if isinstance(value, _From)]
        values |= zip(("name", "settings", "inputs", "notes", *offered), ordered, strict=False)
        for part, kind in _PARTS.items():
            own = {
                f.name: values.pop(f.name)
                for f in fields(kind)
                if f.name in values.keys() & offered
            }
            values[part] = replace(values[part], **own) if part in values else kind(**own)
        if wrong := values.keys() ^ {field.name for field in fields(Plan)}:
            raise TypeError(f"Missing or unknown parts of a Plan: {sorted(wrong)}")
        vars(self).update(values)

    @property
    def aim(self) -> Literal["cost", "net cost", "violations"]:
        """What the plan makes as small as it can."""
        if self.settings.officers:
            return "violations"
        return "net cost" if self.settings.net_cost else "cost"

    @property
    def payroll_per_shift(self) -> float:
        """Wages for the whole shift, with breaks and the time between tours."""
        return self.officers * self.settings.shift.hours * self.settings.wage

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
        """Today's, from records or as given. Without it, figures are of the thesis's drivers."""
        return self.today and self.today.violation_share

    @cached_property
    def guessed_blocks(self) -> int:
        """How many blocks are a guess at where the meters are."""
        return int((self.blocks["source"] == "assumed").sum())

    def __repr__(self) -> str:
        return (
            f"<Plan for {self.name}: {len(self.blocks)} blocks, {len(self.routes)} routes, "
            f"{self.cost_per_hour:.2f} an hour>"
        )
