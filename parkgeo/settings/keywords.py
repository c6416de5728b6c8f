"""The settings as typed keywords. Written by docs/make_settings.py."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Literal, TypedDict

from parkgeo.settings.notation import FilePath, Graph, Shift, TableInput, Weekday

# fmt: off

class SimulationKeywords(TypedDict, total=False):
    """All but the two that `simulate` takes in a sense of its own."""

    example: Literal["helsinki"] | None
    city: str | None
    streets: TableInput | Graph | None
    street_columns: Mapping[str, str] | Sequence[str] | None
    closed: TableInput | None
    boundary: TableInput | None
    revise: FilePath | None
    meters: TableInput | None
    paid_zone: TableInput | None
    crs: str | None
    layer: str | None
    columns: Mapping[str, str] | Sequence[str] | None
    join: TableInput | Iterable[TableInput] | None
    vocabulary: FilePath | Iterable[FilePath] | None
    demand: TableInput | None
    strict: bool | None
    guess: bool | None
    max_snap_m: float | None
    records: TableInput | Iterable[TableInput] | None
    record_columns: Mapping[str, str] | Sequence[str] | None
    timezone: str | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    offences: str | None
    present_officers: int | None
    present_staff: float | None
    present_tickets: int | None
    present_fine: float | None
    present_price: float | None
    meter_time: float | str | None
    ticket_share: float | str | None
    exempt_share: float | str | None
    collection_rate: float | str | None
    benefits: float | str | None
    fine: float | None
    price: float | None
    fallback_price: float | None
    max_violation: float | str | None
    arrival_rate: float | None
    occupancy: float | str | None
    mean_stay: float | None
    stay_spread: float | str | None
    stay_distribution: Literal["normal", "lognormal", "gamma"] | None
    violation_measure: Literal["per-stay", "time-share"] | None
    ticketing: Literal["repeated", "once"] | None
    present_violation: float | str | None
    present_frequency: float | str | None
    response_spread: float | None
    preset: Literal["thesis"] | None
    wage: float | None
    vehicle_cost_per_mile: float | None
    speed_mph: float | None
    cost_per_mile: float | None
    seconds_per_space: float | None
    ticket_seconds: float | None
    citation_cost: float | None
    net_cost: bool | None
    mode: Literal["drive", "walk"] | None
    patrol: Literal["routes", "beats"] | None
    together: TableInput | None
    districts: TableInput | None
    lift_mph: float | None
    depot: str | Sequence[float] | None
    frequencies: str | Iterable[float | str] | None
    max_routes: int | None
    max_tour_minutes: float | None
    max_tour_miles: float | None
    u_turn_m: float | None
    each_side: bool | None
    driving_side: Literal["right", "left"] | None
    shift: str | Shift | None
    break_minutes: float | None
    officers: int | None
    mixed_rounds: bool | None
    day: Weekday | None
    search_curve: bool | None
    week: bool | None
    shifts: str | Sequence[str] | None
    work_weeks: str | Sequence[str] | None
    staff_names: TableInput | None
    roster_from: date | None
    staff: int | None
    paid_hours: str | None
    shortest_shift: float | None
    longest_shift: float | None
    max_shifts: int | None
    weekly_hours: float | None
    days_off: int | None
    rest_hours: float | None
    leave: float | str | None
    holidays: int | None
    time_limit: float | None
    iterations: int | None
    cores: int | None
    solver: Literal["auto", "exact", "search"] | None
    title: str | None
    beats: TableInput | None
    neighbourhoods: TableInput | None
    currency: str | None
    units: Literal["miles", "km"] | None
    days_per_year: int | None
    tiles: str | None


class Keywords(SimulationKeywords, total=False):
    days: int | None
    seed: int | None
