"""Have the searches that a run will need compiled while its files are read."""

from collections.abc import Callable, Iterator
from itertools import islice

from parkgeo import cores
from parkgeo.settings import Settings


def begin_compiling(settings: Settings) -> None:
    from parkgeo.solvers import compiling  # Importing numba takes a third of a second.

    cores.limit_to(settings.cores)
    if cores.allowed() > 1:
        for warm_up in islice(warm_ups(settings), cores.allowed()):
            compiling.begin(warm_up)


def warm_ups(settings: Settings) -> Iterator[Callable[[], None]]:
    """In the order in which they are needed."""
    from parkgeo.solvers.search import annealing

    if settings.patrol == "beats":
        from parkgeo.solvers.beats import search as beats

        yield beats.warm_up
    yield annealing.warm_up
    if settings.mixed_rounds:
        from parkgeo.solvers.mixed import search as mixed

        yield mixed.warm_up
