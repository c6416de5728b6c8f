"""What the dispatcher of a week is asked to do."""

from collections.abc import Callable
from dataclasses import dataclass

from parkgeo.shifts.week.circuits import Circuits
from parkgeo.shifts.week.slots import DayShift
from parkgeo.shifts.workday import Workday
from parkgeo.units import Floats


@dataclass(frozen=True, eq=False)
class Orders:
    """What the dispatcher is asked to do. Tables are by half hour and circuit."""

    circuits: Circuits
    rate: Floats
    """The loops an hour that are wanted, which is 0 where nothing is paid."""
    least_gap: Floats
    """The hours that must pass between the starts of two loops."""
    loop_hours: Floats
    is_paid: Callable[[int, float], bool]
    checking: Callable[[int, float, float], float]
    """The hours of a visit to a block at a time, so many hours after the last."""
    dawn: float
    """The hour at which one day's patrols end and the next begin."""
    workday: Callable[[DayShift], Workday]
    longest_tour: float
    seed: int
