from datetime import date
from pathlib import Path

from parkgeo.settings.groups import Group, setting
from parkgeo.settings.notation import Share, Shifts, WorkWeeks


class Week(Group):
    week: bool = setting(False, "Plan the whole week, with a roster", basic=True)
    """Cover every paid hour of the week, with shifts and a roster."""
    shifts: Shifts | None = setting(None, "The department's own shifts", "LIST")
    """Your own shifts for --week: "Mo-Fr 08:00-16:00; Sa 09:00-15:00"."""
    work_weeks: WorkWeeks | None = setting(None, "The weeks that people work", "LIST")
    """The weeks that your people work, as days by hours: "5x8, 4x10, 5x4"."""
    staff_names: Path | None = setting(None, "Names of the staff")
    """A list of the staff's names, for the roster and the cards."""
    roster_from: date | None = setting(None, "First day of the roster", "YYYY-MM-DD")
    """The day on which people's calendars begin. Default: next Monday."""
    staff: int | None = setting(None, "People employed, for a week", ge=1, le=5000)
    """With --week, share these people's hours for the fewest violations."""
    paid_hours: str | None = setting(
        None, "Usual paid hours, as in Mon-Sat 8am-6pm", "HOURS", basic=True
    )
    """When meters are paid if they do not say, such as "Mo-Sa 08:00-18:00"."""
    shortest_shift: float = setting(4.0, "Shortest shift, in hours", "HOURS", ge=1, le=24)
    """The shortest shift to propose."""
    longest_shift: float = setting(10.0, "Longest shift, in hours", "HOURS", ge=1, le=24)
    """The longest shift to propose."""
    max_shifts: int = setting(4, "Most different shifts", ge=1, le=12)
    """The most different shift times to propose."""
    weekly_hours: float = setting(40.0, "Hours that one person works a week", "HOURS", ge=1, le=168)
    """The most that one person works in a week."""
    days_off: int = setting(2, "Days off a week", ge=0, le=6)
    """The fewest days off in a week."""
    rest_hours: float = setting(11.0, "Rest between shifts, in hours", "HOURS", ge=0, le=72)
    """The least rest between two shifts."""
    leave: Share = setting(0.15, "Share of paid time on leave or sick", ge=0, le=0.6)
    """The share of paid time lost to leave, sickness and training."""
    holidays: int = setting(0, "Paid holidays a year", ge=0, le=60)
    """Days a year on which staff are paid, meters are free and nobody patrols."""
