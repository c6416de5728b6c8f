"""Apply the settings to a place: each meter's drivers, and where each of their values is from."""

from collections.abc import Sequence
from dataclasses import replace

from parkgeo.model.calibration import hour_weights
from parkgeo.notes import IDEAL_DRIVERS
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.place import Place, find_place
from parkgeo.pipeline.place.paid_hours import block_hours, shift_windows, weekdays
from parkgeo.pipeline.response.driver_values import describe, input_notes, settle
from parkgeo.pipeline.response.fitting import fitted_to_today, for_real_drivers
from parkgeo.pipeline.today.evidence import Evidence, find_today, read_evidence
from parkgeo.settings import Settings
from parkgeo.settings.origins import Input


def find_demand(settings: Settings) -> Demand:
    return assess(find_place(settings), settings)


def assess(place: Place, settings: Settings) -> Demand:
    """Apply a policy to a place. Without records this is quick, so one place can serve many."""
    return assess_days(place, settings, weekdays(settings), read_evidence(place, settings))


def assess_days(
    place: Place, settings: Settings, days: Sequence[int], evidence: Evidence | None
) -> Demand:
    links, today = place.links, None
    notes: list[str] = [IDEAL_DRIVERS]
    hours = block_hours(links).reindex(place.blocks.index)
    if evidence:
        weights = hour_weights(shift_windows(hours, settings, days), list(days))
        today = find_today(place, settings, evidence, weights)
        settings, notes = for_real_drivers(settings)
        notes += today.notes
    settings = settings.implying(currency=place.currency or settings.currency)
    values, origins = settle(links, settings)
    if today:
        values, origins = fitted_to_today(values, origins, links["block"], today, settings)
    inputs = describe(settings, links, values, origins)
    if today:
        values["max_violation"] = values["max_violation"].mask(
            origins["max_violation"] == "assumed"
        )
    kinds = values.assign(block=links["block"]).drop_duplicates()
    demand = Demand(settings, place, kinds, origins, hours, tuple(days), inputs, (), today)

    inputs["max_tour_minutes"] = replace(inputs["max_tour_minutes"], value=demand.tour_minutes)
    if place.currency and not settings.given("currency"):
        inputs["currency"] = Input(place.currency, "read")
    if not demand.objective.limits_blocks:
        inputs["max_violation"] = Input(None, "assumed")
    return replace(demand, notes=(*notes, *place.notes, *input_notes(place, inputs, settings)))
