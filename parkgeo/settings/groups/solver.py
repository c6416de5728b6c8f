from typing import Literal

from parkgeo.settings.groups import Group, setting


class Solver(Group):
    time_limit: float | None = setting(
        None, "Time limit of the search, in seconds", "SECONDS", gt=0
    )
    """Limit on all searching. Default: stop when more time would save little."""
    iterations: int | None = setting(None, "Steps of the search", ge=1)
    """Limit the search by steps, so that a seed repeats its plan."""
    cores: int | None = setting(None, "Most processor cores to use", ge=1)
    """The most processor cores to use. Default: all."""
    seed: int = setting(0, "Random seed", ge=0, lt=2**31)
    """Seed of the search and timetables."""
    solver: Literal["auto", "exact", "search"] = setting("auto", "Solver")
    """How to find routes."""
