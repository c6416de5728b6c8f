"""Why a block is patrolled as often as it is, for a reader who knows nothing of the model."""

import math
import re
from typing import Any

from parkgeo.outputs.common import input_words, words
from parkgeo.pipeline.plan import Plan
from parkgeo.settings import Settings

_SOURCES = {
    "inventory": "From the meter file.",
    "osm_tag": "Marked as paid in OpenStreetMap.",
    "osm_machine": "OpenStreetMap shows a ticket machine here.",
    "zone": "Inside the paid zone.",
    "assumed": "A guess: this street was assumed to be metered.",
}


def block_story(block: Any, plan: Plan) -> tuple[str, str, str]:
    """A heading, the reasoning and the small print, for a row of the blocks layer."""
    settings = plan.settings
    often = words.how_often(block.frequency)
    heading = (
        f"Patrolled {'about ' * (plan.beats is not None)}{often}"
        if block.frequency
        else often.capitalize()
    )
    reasoning = f"{_need(block, settings)} {_outcome(block, plan)}"
    if plan.today:
        today = f"Today {words.percent(block.violation_today)} of its spaces are in violation."
        planned = f"With this plan, {words.percent(block.violation)} are expected."
        reasoning = f"{today} {reasoning if plan.optimized.limits_blocks else planned}"
    if not block.paid_in_shift:
        reasoning = f"Parking here is free during the shift, {settings.shift}."
    assumed = [input_words.INPUT_LABELS[name] for name in re.findall(r"(\w+)=", block.assumed)]
    small_print = _SOURCES[block.source] + (f" Assumed: {', '.join(assumed)}." if assumed else "")
    return heading, reasoning, small_print


def _need(block: Any, settings: Settings) -> str:
    price, fine = (words.money(amount, settings) for amount in (block.price, block.fine))
    stakes = f"Parking costs {price} an hour and a ticket {fine}."
    limit = words.percent(block.max_violation)
    if block.required_frequency == 0:
        return f"{stakes} So few cars park here that violations stay under {limit} unaided."
    if not math.isfinite(block.required_frequency):
        return f"{stakes} At that fine, no amount of patrolling keeps violations under {limit}."
    return (
        f"{stakes} For drivers to pay enough that under {limit} of spaces are in violation, "
        f"an officer must pass {words.how_often(block.required_frequency)} or sooner."
    )


def _outcome(block: Any, plan: Plan) -> str:
    settings, objective = plan.settings, plan.optimized
    expected = f"{words.percent(block.violation)} of its spaces are expected in violation"
    if not block.meets_target:
        cause = "There are too few officers for that"
        if plan.beats is not None and not objective.officers:
            cause = "Its beat does not allow that"
        elif not objective.officers:
            cause = "That is more often than any allowed patrol"
        if not math.isfinite(block.fine_needed):
            return f"{cause}, so {expected}."
        fine = words.money(block.fine_needed, settings)
        return f"{cause}, so {expected}. A fine of {fine} would meet the limit."
    enough = [f for f in settings.frequencies if f >= block.required_frequency - 1e-9]
    is_off_the_list = objective.penalty or plan.beats is not None
    if is_off_the_list or not enough or block.frequency <= enough[0] + 1e-9:
        return f"With this plan, {expected}."
    return f"It is patrolled more often, as a faster route passes here anyway, and {expected}."
