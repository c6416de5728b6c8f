"""What a plan says of its revision, and keeps for the next."""

from dataclasses import replace

import pandas as pd

from parkgeo.notes import Kind, Note
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.revision.earlier import OF_A_BLOCK
from parkgeo.pipeline.territory.territory import Territory
from parkgeo.units import WGS84

_WORTH_REDRAWING = 0.05
_LESS = {
    "violations": "fewer violations",
    "officers": "fewer officers",
    "cost": "less cost of patrols",
}


def with_history(plan: Plan, territory: Territory) -> Plan:
    """Remember the blocks that have an id and are not planned, and say what a revision changed."""
    place = territory.demand.place
    earlier, ids = place.earlier, plan.blocks["block_id"]
    known = [place.closed_blocks[OF_A_BLOCK], *([earlier.every_block] if earlier else [])]
    former = pd.concat([own.to_crs(WGS84) for own in known], ignore_index=True)
    former = former[~former["block_id"].isin(ids)].drop_duplicates("block_id")
    plan = replace(plan, former_blocks=former if len(former) else None)
    if not earlier:
        return plan
    before = earlier.blocks.drop_duplicates("block_id")
    owner, kind = ("route_id", "route") if plan.beats is None else ("planned_beat_id", "beat")
    both = plan.blocks.merge(before.reindex(columns=["block_id", owner]), on="block_id").dropna(
        subset=[f"{owner}_x", f"{owner}_y"]
    )
    added, removed = (~ids.isin(before["block_id"])).sum(), (~before["block_id"].isin(ids)).sum()
    note = Note(
        Kind.REVISED,
        folder=earlier.folder.resolve().name,
        added=f"{added:,} block{'s were' if added != 1 else ' was'}",
        removed=f"{removed:,}",
        moved=f"{(both[f'{owner}_x'] != both[f'{owner}_y']).sum():,}",
        kind=kind,
        fresh=_fresh_sentence(territory.fresh_gain),
    )
    return replace(plan, notes=(*plan.notes, note))


def _fresh_sentence(gain: tuple[str, float] | None) -> str:
    if gain is None:
        return "parkgeo compare shows what changed."
    what, share = gain
    if share < 0.005:
        return "A quick search from scratch found nothing better, so there is no call to redraw."
    advice = "Consider redrawing" if share >= _WORTH_REDRAWING else "That is seldom worth new cards"
    return f"A quick search from scratch found {share:.0%} {_LESS[what]}. {advice}."
