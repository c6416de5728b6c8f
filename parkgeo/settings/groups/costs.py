from typing import Literal

from parkgeo.settings.groups import Group, setting


class Costs(Group):
    preset: Literal["thesis"] | None = setting(None, "Preset costs")
    """Use the thesis's costs: 1.55 a mile and 0.50 a space."""
    wage: float = setting(19.92, "An officer's cost an hour", gt=0, le=1e9)
    """An officer's cost an hour."""
    vehicle_cost_per_mile: float = setting(0.55, "Fuel and upkeep a mile", ge=0, le=1e9)
    """Fuel and upkeep; 0 on foot."""
    speed_mph: float = setting(20.0, "Patrol speed, in mph", ge=0.1, le=100)
    """Patrol speed; 3 on foot."""
    cost_per_mile: float | None = setting(None, "Or the whole cost of a mile", gt=0)
    """Whole cost of a mile. Default: vehicle plus wage over speed."""
    seconds_per_space: float = setting(10.0, "Seconds to check one space", ge=0, le=3600)
    """Time to check one space."""
    ticket_seconds: float = setting(0.0, "Seconds to write one ticket", ge=0, le=3600)
    """Time to write one ticket; 120 with records or a present violation."""
    citation_cost: float = setting(2.0, "Cost of processing one ticket", ge=0)
    """Cost of processing one ticket."""
    net_cost: bool = setting(False, "Minimize cost less meter and fine revenue")
    """Minimize cost less meter and fine revenue, in place of cost."""
