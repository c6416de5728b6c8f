from pathlib import Path
from typing import Literal

from parkgeo.settings.groups import Group, setting
from parkgeo.settings.notation import Tiles


class Report(Group):
    title: str | None = setting(None, "Name of the place on every page")
    """The name of the place on every page."""
    beats: Path | None = setting(
        None, "Present beats to compare with, or beats to plan", widget="layer"
    )
    """Present beats to compare with. With --patrol beats and no frequencies, the beats to plan."""
    neighbourhoods: Path | None = setting(None, "Neighborhoods", widget="polygons")
    """Named polygons, for coverage by neighborhood."""
    currency: str = setting("$", "Currency symbol", "SYMBOL")
    """The symbol or code shown with money."""
    units: Literal["miles", "km"] = setting("miles", "Distances shown in")
    """Distances shown."""
    days_per_year: int = setting(260, "Days patrolled in a year", ge=1, le=366)
    """Days patrolled in a year."""
    tiles: Tiles | None = setting(None, "Online background map", "URL")
    """Offer an online background: osm, or a {z}/{x}/{y} address."""
