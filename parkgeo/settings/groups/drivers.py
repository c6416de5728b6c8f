from typing import Literal

from parkgeo.settings.groups import Group, setting
from parkgeo.settings.notation import Rate, Share


class Drivers(Group):
    fine: float = setting(20.0, "Fine for an expired meter", basic=True, gt=0, le=1e9)
    """The fine for one ticket."""
    price: float = setting(1.0, "Price an hour, for every meter", basic=True, gt=0, le=1e9)
    """The price of an hour's parking, in place of the meter file's."""
    fallback_price: float | None = setting(None, "Price for meters that state none", gt=0)
    """Price for meters that state none. Default: the others' median."""
    max_violation: Share = setting(0.002, "Limit on violations", ge=1e-9, lt=1)
    """Limit on each block's share of spaces in violation. With records, none is set."""
    arrival_rate: float = setting(0.45, "Arrivals a space an hour", gt=0, le=1000)
    """Cars that arrive at a space in an hour."""
    occupancy: Share | None = setting(None, "Or the share of time a space is taken", gt=0, lt=1)
    """Share of time a space is taken, in place of arrivals."""
    mean_stay: float = setting(1.19, "Mean stay, in hours", "HOURS", ge=0.01, le=24)
    """The mean stay."""
    stay_spread: Share = setting(0.2, "Spread of stays", ge=0.01, le=3)
    """Standard deviation of stays over their mean."""
    stay_distribution: Literal["normal", "lognormal", "gamma"] = setting("normal", "Shape of stays")
    """The shape of stays."""
    violation_measure: Literal["per-stay", "time-share"] = setting(
        "per-stay", "Measure of violation"
    )
    """The thesis's measure, or what a survey sees."""
    ticketing: Literal["repeated", "once"] = setting("repeated", "Tickets in one stay")
    """A ticket at every patrol, or one in a stay."""
    present_violation: Share | None = setting(
        None, "Share of spaces in violation today", gt=0, le=0.9
    )
    """Today's share of spaces in violation, such as 8%. Drivers are fitted to it."""
    present_frequency: Rate | None = setting(None, "Patrols an hour today", ge=0.005, le=60)
    """Today's patrols an hour. Default: from --beats, or else 1/4."""
    response_spread: float | None = setting(None, "How much drivers differ", ge=0, le=6)
    """The larger, the less real drivers answer patrols. Default: 2.5."""
