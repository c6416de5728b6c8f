"""How to plan each option in full, and what follows if an assumption is off."""

import re

from parkgeo.outputs.analyst.inputs import meaning
from parkgeo.outputs.common import plan_words, words
from parkgeo.pipeline.findings import Outcome
from parkgeo.pipeline.options import Option
from parkgeo.pipeline.plan import Plan
from parkgeo.settings import flag


def commands(plan: Plan) -> list[tuple[str, str]]:
    estimates = (own for own in plan.options if own.is_estimate and own.kind != "today")
    return [(option.name, _command(option, plan)) for option in estimates]


def cost_rows(plan: Plan) -> list[tuple[str, ...]]:
    return [
        (meaning(name), *(_cost_outcome(outcome, plan) for outcome in outcomes))
        for name, outcomes in plan.review.sensitivity.items()
    ]


def violation_rows(plan: Plan) -> list[tuple[str, ...]]:
    """Only for the assumptions that move it."""
    return [
        (meaning(name), words.percent(half.violation_share), words.percent(twice.violation_share))
        for name, (half, twice) in plan.review.sensitivity.items()
        if half.violation_share != twice.violation_share
    ]


def wide_stays(plan: Plan) -> str:
    outcome = plan.review.wide_stays
    assert outcome
    text = (
        "The plan assumes that most stays are close to the average, so drivers can judge well how "
        "much time to buy. On real streets stays vary far more. If they vary by as much as their "
        f"average, this plan would leave {words.percent(outcome.violation_share)} of spaces in "
        f"violation, not {words.percent(plan.violation_share)}."
    )
    if outcome.blocks_over_limit:
        return (
            f"{text} On {outcome.blocks_over_limit:,} of the {len(plan.blocks):,} blocks, even the "
            "most frequent patrol would not then meet the limit."
        )
    if outcome.cost_change is None:
        return text
    return f"{text} Meeting the limit would then cost {words.more_or_less(outcome.cost_change)}."


def _command(option: Option, plan: Plan) -> str:
    folder = "../" + "-".join(re.findall(r"[a-z0-9]+", option.name.lower()))
    if not option.changes:
        command = f"parkgeo plan --revise . --out {folder}"
        return f"Change the {option.kind}s in the meter file, then: {command}"
    given = (f"{flag(name)} {value:.10g}" for name, value in option.changes.items() if value)
    command = f"parkgeo plan --config plan.toml {' '.join(given)} --out {folder}"
    removed = [name for name, value in option.changes.items() if value is None]
    if option.kind == "staff" and plan_words.has_given_beats(plan):
        removed.append("beats")
    if removed:
        return f"Take {words.listed(removed)} out of plan.toml, then: {command}"
    return command


def _cost_outcome(outcome: Outcome, plan: Plan) -> str:
    if outcome.cost_change is None:
        return "needs more routes than allowed"
    if outcome.blocks_over_limit <= plan.blocks_over_limit:
        return words.more_or_less(outcome.cost_change)
    over = words.count(outcome.blocks_over_limit, "block")
    return f"{words.more_or_less(outcome.cost_change)}, with {over} over the limit"
