from parkgeo.settings.groups import Group, setting
from parkgeo.settings.notation import Hours, Shift, Weekday


class WorkingDay(Group):
    shift: Hours = setting(Shift(8.0, 17.0), "Shift", "HH:MM-HH:MM")
    """The hours to patrol."""
    break_minutes: float = setting(30.0, "Break, in minutes", ge=0)
    """Each officer's break; 0 in a shift of under 4 hours."""
    officers: int | None = setting(None, "Officers available", ge=1, le=5000)
    """Find the fewest violations this many can reach."""
    mixed_rounds: bool = setting(False, "Mixed rounds: pass quiet blocks less often")
    """Let successive tours differ, to visit quiet blocks less often."""
    day: Weekday = setting("monday", "Weekday", "WEEKDAY")
    """The day whose paid hours apply."""
    days: int = setting(1, "Days of timetables", ge=1, le=31)
    """Timetables to write, each different, from --day on."""
    search_curve: bool = setting(False, "Route every point of the staffing curve")
    """Route each point of the staffing curve, in place of estimates."""
