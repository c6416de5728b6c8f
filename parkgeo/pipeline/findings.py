"""What analysis/ learns about a plan, in the form in which the plan holds it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import geopandas as gpd
import pandas as pd

from parkgeo.pipeline.today.calibration import Basis, Range
from parkgeo.settings import Settings
from parkgeo.sources.records.observed import Log

if TYPE_CHECKING:
    from parkgeo.pipeline.week import Week


@dataclass(frozen=True)
class Measured:
    """A simulated mean with its 95% confidence interval, beside the model's prediction."""

    predicted: float
    simulated: float
    low: float
    high: float

    @property
    def agrees(self) -> bool:
        return self.low <= self.predicted <= self.high


@dataclass(frozen=True)
class Replay:
    """Recorded violations, set against the timetable of the same weekday."""

    days: int
    violations: int
    """On the plan's blocks, and overlapping its hours on its weekdays."""
    caught: int
    """Those that were in progress at a visit."""
    predicted_caught: float | None
    """If drivers behave as they did when the plan was fitted. None for the thesis's drivers."""
    logs: tuple[Log, ...]

    @property
    def caught_share(self) -> float:
        return self.caught / self.violations


@dataclass(frozen=True, eq=False)
class Simulation:
    """The first day's timetable, lived through many times. Amounts are for one shift."""

    name: str
    settings: Settings
    days: int
    seed: int
    cars: int
    violation_share: Measured
    """The share of paid space-hours with an expired car, which a survey would see."""
    per_stay_violation: Measured | None
    """The thesis's measure, which weighs a short stay as much as a long one; else None."""
    tickets: Measured
    fine_revenue: Measured
    meter_revenue: Measured
    repeat_ticket_share: float
    """Of tickets, those given to a car that already had one."""
    by_frequency: pd.DataFrame
    """The two measures and the repeat tickets for the blocks of each frequency."""
    replay: Replay | None = None


@dataclass(frozen=True)
class Outcome:
    """What follows if an input is not what the plan took it to be."""

    cost_change: float | None
    """As a share, of planning again for the same limit; None if no plan fits the route limits."""
    blocks_over_limit: int
    """Even after planning again."""
    violation_share: float
    """If the plan is kept as it is."""


@dataclass(frozen=True, eq=False)
class Review:
    wages_per_year: float
    vehicles_per_year: float
    fine_curve: pd.DataFrame
    """By `fine`: the `officers` needed, `blocks_over_limit`, and this plan's `violation_share`."""
    sensitivity: dict[str, tuple[Outcome, Outcome]]
    """For each assumed input, the outcomes if it is half as large and twice as large."""
    wide_stays: Outcome | None
    """If stays spread as widely as their mean, where the spread was assumed to be less."""
    neighbourhoods: gpd.GeoDataFrame | None
    simulation: Simulation | None
    """Missing where nothing is paid on the first day."""
    fte: float = 0.0
    """The full-time equivalents that the shifts take, with leave."""
    hours_per_year: Mapping[str, float] = field(default_factory=dict)
    """The hours that the wages pay for, by what they go to."""

    @property
    def cost_per_year(self) -> float:
        """Whole shifts and leave are paid for, so this is more than the tours alone cost."""
        return self.wages_per_year + self.vehicles_per_year


@dataclass(frozen=True)
class Score:
    """Any set of routes, such as the city's present beats, by the measures of a plan."""

    routes: int
    cost_per_hour: float
    officers: int
    expected_violations: float
    violation_share: float
    blocks_over_limit: int
    blocks_unpatrolled: int


@dataclass(frozen=True)
class Check:
    """One of today's figures, beside the band that other cities report."""

    measure: str
    value: float
    low: float
    high: float

    def written(self, number: float) -> str:
        """Return the figure or an end of its band as it is said, which for a share is a percent."""
        if self.high <= 1:
            return f"{number:.1%}" if number < 0.0195 else f"{number:.0%}"
        return f"{number:.2g}" if number < 10 else f"{number:,.0f}"


@dataclass(frozen=True)
class AgainstToday:
    """The department today, by the plan's own model, and the ranges of the plan's figures.

    The ranges come from how far drivers respond to patrols, which no city's records show.
    """

    violation_share: float
    frequency: float
    """Patrols an hour at the average space."""
    past_limit: bool
    has_limit: bool
    """Whether blocks have a limit of their own, beyond a daily visit."""
    basis: Mapping[str, Basis]
    logs: tuple[Log, ...]
    violation_range: tuple[float, float]
    tickets_range: tuple[float, float]
    officers_range: tuple[int, int]
    """For the same aim, by estimate."""
    officers: float = 0.0
    fte: float | None = None
    """For a week, the full-time equivalents employed."""
    tickets_per_shift: float = 0.0
    tickets_per_year: float = 0.0
    meter_revenue_per_year: float = 0.0
    fines_collected_per_year: float = 0.0
    planned: Mapping[str, Range] = field(default_factory=dict)
    """The plan's own figure for each of those last three, with its range."""
    gain: Mapping[str, float] = field(default_factory=dict)
    """By cause, the fall in the share of spaces in violation. They add up to the whole fall."""
    checks: tuple[Check, ...] = ()
    fit: Mapping[str, float] = field(default_factory=dict)
    """What made today's model agree with the books, which a revision keeps."""


@dataclass(frozen=True)
class OtherPatrol:
    """The same aim met the other way: by routes for a plan of beats, and by beats for routes."""

    patrol: Literal["routes", "beats"]
    officers: int
    violation_share: float
    is_estimate: bool = True


@dataclass(frozen=True, eq=False)
class Findings:
    """`Plan` describes the attributes that it shares."""

    zones: gpd.GeoDataFrame
    staffing_curve: pd.DataFrame
    estimated_cost_per_hour: float | None
    review: Review
    present: Score | None = None
    today: AgainstToday | None = None
    paid_hours_covered: float = 0.0
    staff: int = 0
    week: "Week | None" = None
    other_patrol: OtherPatrol | None = None
    by_block: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Further columns for the blocks layer."""
    notes: tuple[str, ...] = ()
