"""Other accounts of today: drivers who respond more or less to patrols, and explain it as well."""

from dataclasses import replace

from parkgeo.analysis.policies import FACTOR, Changes
from parkgeo.model.real_drivers import RealDrivers, fitted
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.response.response import Response

RESPONSE_SPREADS = (1.5, 5.0)
"""The strongest and the weakest response that cities have shown. docs/model.md has the cases."""


def other_accounts(demand: Demand) -> list[Changes]:
    """Return the changes that would explain today as well, with no change first."""
    if "response_spread" not in demand.response.rests_on:
        return []
    assert demand.today
    rates = (0.5, 1, 2) if demand.today.basis["present_frequency"].kind == "assumed" else (1,)
    changes = (
        {"response_spread": spread, f"present_frequency{FACTOR}": rate}
        for spread in RESPONSE_SPREADS
        for rate in rates
    )
    return [{}, *changes]


def todays_pace(account: Changes) -> float:
    """Return today's patrols in an account, over those in the plan's own."""
    return float(account.get(f"present_frequency{FACTOR}", 1))


def responses_in(account: Changes, demand: Demand) -> tuple[Response, Response]:
    """Return the response of an account's drivers today, and under the plan's fine and price."""
    today = demand.response_today.drivers
    if not account or not isinstance(today, RealDrivers):
        return demand.response_today, demand.response
    spread, frequency = account["response_spread"], demand.governing["present_frequency"].to_numpy()
    regard, ceiling = fitted(
        today,
        today.violation(frequency),
        frequency * todays_pace(account),
        today.past_limit,
        spread,
    )
    habits = {"regard": regard, "ceiling": ceiling, "regard_spread": spread}
    now, then = (
        replace(own, drivers=replace(own.drivers, **habits))
        for own in (demand.response_today, demand.response)
    )
    return now, then
