"""The present beats beside a plan."""

from dataclasses import replace
from pathlib import Path
from typing import Unpack

from parkgeo.api.plan import plan
from parkgeo.errors import InputError
from parkgeo.outputs.evaluation.files import write_evaluation
from parkgeo.pipeline.plan import Plan
from parkgeo.settings import Settings
from parkgeo.settings.keywords import Keywords
from parkgeo.settings.unused import unused_note
from parkgeo.sources.drawn_beats import draws_beats
from parkgeo.staging import require_writable

_OF_A_WEEK = ("week", "shifts", "staff", "present_staff")


def evaluate(
    settings: Settings | None = None, *, out: str | Path | None = None, **values: Unpack[Keywords]
) -> Plan:
    """Plan as `parkgeo.plan` does, with `beats` scored in the result's `present`."""
    settings = (settings or Settings()).changed(**values)
    require_writable(out, "evaluate", settings.input_files)
    if not settings.beats:
        raise InputError(
            "Give the present beats with --beats FILE: a layer or table of blocks, with a route "
            "and a frequency for each."
        )
    if settings.patrol == "beats" and draws_beats(settings.beats):
        raise InputError(
            f"{settings.beats.name} holds beats to plan, and no present patrols to score. Give it "
            "to plan --patrol beats for their loops, cards and scores."
        )
    result = plan(settings, **dict.fromkeys(_OF_A_WEEK))
    if unused := [name for name in _OF_A_WEEK if getattr(settings, name)]:
        note = unused_note("Present beats are scored for one shift here", unused)
        result = replace(result, notes=(*result.notes, note))
    if out is not None:
        write_evaluation(result, out)
    return result
