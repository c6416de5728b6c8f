"""What a reader must know before trusting the figures."""

import math

import pandas as pd

from parkgeo.outputs.common.plan_words import has_given_beats
from parkgeo.outputs.common.words import count, extent, money
from parkgeo.pipeline.plan import Plan


def draft(blocks: pd.DataFrame) -> list[str]:
    """For a council, which can do nothing about it."""
    guessed = int((blocks["source"] == "assumed").sum())
    text = (
        f"This is a draft: {guessed:,} of the {count(len(blocks), 'block')} are a guess. They "
        "were assumed to be metered and are not the city's data."
    )
    return [text] if guessed else []


def guess_warning(blocks: pd.DataFrame) -> list[str]:
    cure = (
        "Give the real meters with --meters FILE or --paid-zone FILE, or correct the blocks layer "
        'in QGIS, set its source to "inventory" and give that as --meters.'
    )
    return [f"{text} {cure}" for text in draft(blocks)]


def warnings(plan: Plan) -> list[str]:
    return [*guess_warning(plan.blocks), *shortfalls(plan)]


def shortfalls(plan: Plan) -> list[str]:
    texts = []
    short = plan.blocks[~plan.blocks["meets_target"]]
    if len(short) and plan.optimized.limits_blocks:
        everywhere = count(len(plan.blocks), "block")
        text = f"The violation limit is not met on {len(short):,} of {everywhere}."
        if math.isfinite(fine := short["fine_needed"].max()):
            text += f" A fine of {money(fine, plan.settings)} would meet it everywhere."
        texts.append(text)
    if plan.blocks_unpatrolled:
        left = plan.blocks[plan.blocks["paid_in_shift"] & (plan.blocks["frequency"] == 0)]
        cause = "no timetable was found that covers them with fewer violations"
        if plan.today:
            cause = "these officers cannot reach every block in a shift"
        if has_given_beats(plan):
            cause = "they are in none of the given beats, or out of its officer's reach"
        texts.append(
            f"The plan leaves {extent(left)} unpatrolled, as {cause}. The map shows where."
        )
    return texts
