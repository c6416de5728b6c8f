"""Have the searches that a run will need compiled while its files are read."""

from collections.abc import Callable, Iterator

from parkgeo import cores
from parkgeo.settings import Settings


def begin_compiling(settings: Settings) -> None:
    from parkgeo.solvers import compiling  # Importing numba takes a third of a second.

    cores.limit_to(settings.cores)
    # The longest comes first, and each has a core to itself once the files are read.
    for warm_up in [*warm_ups(settings)][: cores.allowed() * (cores.allowed() > 1)]:
        compiling.begin(warm_up)


def warm_ups(settings: Settings) -> Iterator[Callable[[], None]]:
    from parkgeo.solvers.search import annealing

    if settings.patrol == "beats":
        from parkgeo.solvers.beats import search as beats

        yield beats.warm_up
    yield annealing.warm_up
    if settings.mixed_rounds:
        from parkgeo.solvers.mixed import search as mixed

        yield mixed.warm_up
