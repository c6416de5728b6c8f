"""The map in plain words, for a resident who knows nothing of the model."""

import math
from typing import Any

import numpy as np

from parkgeo.outputs.common import plan_words, words
from parkgeo.outputs.report.today import proposals
from parkgeo.pipeline.plan import Plan


def headline(plan: Plan) -> str:
    planned = f"With this plan, about {plan_words.violation(plan)} of paid spaces are in violation"
    if plan.today is None:
        return (
            f"{planned} if drivers are ideal, which is no forecast: real streets have had over "
            "ten times as many."
        )
    today = words.percent(plan.today.violation_share)
    against = "as they are" if today == plan_words.violation(plan) else f"against {today}"
    changes = (f"The {name} goes from {now} to {then}." for name, now, then in proposals(plan))
    return " ".join([*changes, f"{planned}, {against} today."])


def guess(plan: Plan) -> str:
    if not plan.guessed_blocks:
        return ""
    return (
        f"This is a draft: {plan.guessed_blocks:,} of the {words.count(len(plan.blocks), 'block')} "
        "are a guess at where the meters are."
    )


def small_print(plan: Plan) -> str:
    hours = "" if plan.week else f" Figures are for the hours {plan.settings.shift}."
    return f"{_violation_meaning(plan)}{hours} Times are rounded. {today_basis(plan)}"


def _violation_meaning(plan: Plan) -> str:
    if plan.today and plan.today.past_limit:
        return "A space is in violation when its car is past the time limit."
    return "A space is in violation when its car has not paid, or its time has run out."


def today_basis(plan: Plan) -> str:
    """Say how well today is known, so that a citywide mean never passes for a street's own."""
    if plan.today is None:
        return "Today's patrols and violations are not known."
    columns = {"patrols": "frequency_today", "violations": "violation_today"}
    paid = plan.blocks[plan.blocks["paid_in_shift"]]
    same = [noun for noun, column in columns.items() if np.ptp(paid[column]) < 1e-6]
    if plan.today.basis["present_frequency"].kind == "assumed":
        text = "Today's patrols are assumed, and were not measured."
        return text + " Today's violations are a citywide figure." * ("violations" in same)
    if same:
        return f"Today's {' and '.join(same)} are citywide figures, not measured street by street."
    return "Today's figures are estimates, and least sure on a block with few records."


def dashes(plan: Plan) -> str:
    return "over the violation limit" if plan.optimized.limits_blocks else "not visited every day"


def block_story(block: Any, plan: Plan) -> str:
    """Say why a row of the blocks layer is patrolled as often as it is."""
    price, fine = (words.amount(amount, plan.settings) for amount in (block.price, block.fine))
    sentences = [f"The plan assumes a price of {price} an hour and a fine of {fine}."]
    if not block.paid_in_shift:
        sentences = []
    elif plan.optimized.limits_blocks:
        sentences.append(_against_limit(block, plan))
    elif not block.meets_target:
        sentences.append("It is not visited every day.")
    if block.source == "assumed":
        sentences.append("That this block has meters is a guess.")
    return " ".join(sentences)


def _against_limit(block: Any, plan: Plan) -> str:
    limit = words.percent(block.max_violation)
    if block.meets_target and block.required_frequency == 0:
        return f"So few cars park here that violations stay under {limit} unaided."
    if block.meets_target:
        return f"Officers pass often enough to keep violations under the limit of {limit}."
    text = f"These patrols do not keep violations under the limit of {limit}."
    if math.isfinite(block.fine_needed):
        text += f" A fine of {words.money(block.fine_needed, plan.settings)} would."
    return text
