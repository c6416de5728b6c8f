"""The officer whom today and the plan are both held to."""

from parkgeo.model.officer import Officer
from parkgeo.settings import Settings


def officer_of(settings: Settings) -> Officer:
    return Officer(
        wage=settings.hourly_cost,
        cost_per_mile=settings.travel_cost_per_mile,
        speed_mph=settings.speed_mph,
        seconds_per_space=settings.seconds_per_space,
        ticket_seconds=settings.ticket_seconds,
        lift_mph=settings.lift_mph,
    )
