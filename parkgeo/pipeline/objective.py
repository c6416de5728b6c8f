"""What a plan makes least, and under which cap.

An objective is data. Routes, beats and the pages ask only what it caps and what it charges for,
so a new one needs no more than a case in `choose_objective`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from numpy.typing import ArrayLike

from parkgeo.pipeline.response.response import Response
from parkgeo.settings import Settings
from parkgeo.units import Floats

Aim = Literal["cost", "net cost", "violations"]
Penalty = Callable[[Response, ArrayLike], Floats]


@dataclass(frozen=True)
class Objective:
    name: str
    aim: Aim
    """The quantity that is made least."""
    outcome: str = ""
    """What can be said of the best plan found, where no bound on its cost says more."""
    penalty: Penalty | None = None
    """By block, what an hour at a frequency counts against a plan. With a cap on officers, this
    alone is made least. Without one, it is money that is added to the cost of patrols."""
    officers: int | None = None
    """The cap on officers. With it, a limit on violations is only reported on."""
    city_limit: float | None = None
    """The most spaces in violation in the whole city. Without it, each block has its own limit."""

    @property
    def limits_blocks(self) -> bool:
        return self.city_limit is None

    @property
    def holds_block_limits(self) -> bool:
        """Whether those limits bind the search, as they do not under a cap on officers."""
        return self.limits_blocks and not self.officers

    @property
    def goal(self) -> str:
        """The limit on violations, as in "what it costs to ..."."""
        return "meet the limit" if self.limits_blocks else "hold today's level"

    def within_given_beats(self) -> "Objective":
        """Given beats fix the staff, and so cannot be made to hold a whole city to a limit."""
        return self if self.limits_blocks else replace(self, name=_fixed_staff(None).name)

    def with_officers(self, officers: int) -> "Objective":
        """Return the objective for a staff of this size."""
        return replace(self if self.officers else _fixed_staff(self.city_limit), officers=officers)


def choose_objective(settings: Settings, city_limit: float | None) -> Objective:
    """`city_limit` is today's spaces in violation, where no block has a limit of its own."""
    if settings.officers:
        return replace(_fixed_staff(city_limit), officers=settings.officers)
    if settings.net_cost:
        penalty = partial(_citations_less_revenue, settings.citation_cost)
        outcome = "with the least net cost found"
        return Objective("net cost", "net cost", outcome, penalty, city_limit=city_limit)
    if city_limit is not None:
        outcome = "the least found that holds today's level"
        return Objective("city level", "cost", outcome, city_limit=city_limit)
    return Objective("block limit", "cost")


def _fixed_staff(city_limit: float | None) -> Objective:
    outcome = "with the fewest violations found"
    return Objective("fixed staff", "violations", outcome, _violations, city_limit=city_limit)


def _violations(response: Response, frequency: ArrayLike) -> Floats:
    return response.violations_and_misses(frequency)


def _citations_less_revenue(
    citation_cost: float, response: Response, frequency: ArrayLike
) -> Floats:
    revenue = response.meter_revenue(frequency) + response.fine_revenue(frequency)
    return citation_cost * response.tickets_per_hour(frequency) - revenue
