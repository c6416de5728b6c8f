from pathlib import Path
from typing import Literal

from parkgeo.settings.groups import Group, setting
from parkgeo.settings.notation import Frequencies, Point


class Routes(Group):
    mode: Literal["drive", "walk"] = setting("drive", "Whether they drive or walk", basic=True)
    """How officers move."""
    patrol: Literal["routes", "beats"] = setting(
        "routes", "Shared routes, or a beat each", basic=True
    )
    """Routes that officers share, or a beat for each officer."""
    together: Path | None = setting(None, "Blocks that stay in one beat", widget="layer")
    """Polygons, or a table of block_id and group, whose blocks each stay in one beat."""
    districts: Path | None = setting(None, "Districts that no beat crosses", widget="polygons")
    """Polygons whose edges no beat may cross."""
    lift_mph: float | None = setting(
        None, "Speed of a lift to and from the beat, in mph", gt=0, le=100
    )
    """Drive officers on foot to their beats and back at this speed."""
    depot: Point | None = setting(None, "Depot", "LAT,LON")
    """Where tours start. Default: the middle of the blocks."""
    frequencies: Frequencies = setting(
        (1 / 3, 1 / 2, 2 / 3, 1.0, 4 / 3, 2.0), "Patrols an hour to choose from", "LIST"
    )
    """Patrols an hour."""
    max_routes: int | None = setting(None, "Most routes", ge=1)
    """The most routes allowed."""
    max_tour_minutes: float = setting(120.0, "Longest tour, in minutes", gt=0)
    """The longest tour in time. The default is 300 with real drivers, and stretches to reach
    every block."""
    max_tour_miles: float | None = setting(None, "Longest tour, in miles", gt=0)
    """The longest tour."""
    u_turn_m: float = setting(50.0, "Charge for a U-turn, in meters", "METERS", ge=0, le=10_000)
    """Distance charged for a U-turn; 0 on foot."""
    each_side: bool = setting(False, "Give each side of a street its own pass")
    """Give each side of a street its own pass."""
    driving_side: Literal["right", "left"] = setting("right", "Traffic keeps to")
    """The side of the road that traffic keeps to."""
