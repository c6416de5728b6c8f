"""What a beat card says beyond its loops: the busy blocks, the break, and how to get there."""

from dataclasses import dataclass
from typing import Any

from parkgeo.outputs.sheets import wording
from parkgeo.outputs.sheets.atlas import Atlas, Guide
from parkgeo.outputs.sheets.days import Sheet, Stint

_MOST_BUSY = 5
_BLOCKS_TO_ONE_BUSY = 4
_TYPE_SIZES = ((110, "roomy"), (260, "usual"), (420, "close"), (float("inf"), "closest"))
"""For up to so many lines of directions, the class that keeps a card to a page, or else to two."""
_LETTERS_TO_A_LINE = 36


@dataclass(frozen=True)
class Card:
    beat: Any
    """Its row of `beats`."""
    sheet: Sheet
    guide: Guide
    loops: list[Any]
    """Its rows of `routes`."""
    busy: list[Any]
    """A visit to each busy block, in the order of the loop."""

    @property
    def rest(self) -> tuple[Stint, str] | None:
        """The break, and where it is taken."""
        stints = self.sheet.stints
        for index, stint in enumerate(stints):
            if not stint.tour:
                is_on_beat = 0 < index < len(stints) - 1
                return stint, self.at(stints[index + 1].visits[0]) if is_on_beat else "the depot"
        return None

    def at(self, visit: Any) -> str:
        return f"step {self.guide.told.step_of(visit).number}, {wording.place(visit)}"

    @property
    def type_size(self) -> str:
        told, teller = self.guide.told, self.guide.teller
        texts = [text for step in told.steps for _, text in teller.ways(step.way_there)]
        texts += [
            f"{teller.turn(leg)} on {wording.street(leg)}: "
            + "".join(f"{span.loops} {span} ({span.spaces}); " for span in teller.spans(leg))
            for leg in (step.leg for step in told.steps)
        ]
        lines = sum(1 + len(text) // _LETTERS_TO_A_LINE for text in texts)
        return next(name for most, name in _TYPE_SIZES if lines <= most)


def beat_card(atlas: Atlas, beat: Any, sheet: Sheet) -> Card:
    visits = {visit.block_id: visit for stint in sheet.tours for visit in stint.visits}
    blocks = sorted(
        (atlas.ground.blocks[block_id] for block_id in visits), key=_tickets, reverse=True
    )
    count = min(len(blocks) // _BLOCKS_TO_ONE_BUSY, _MOST_BUSY)
    busy = [block.block_id for block in blocks[:count] if _tickets(block) > _tickets(blocks[-1])]
    route_ids = tuple(sorted(sheet.by_route))
    guide = atlas.guide(route_ids, frozenset(busy))
    in_order = sorted(map(visits.get, busy), key=lambda visit: guide.told.step_of(visit).number)
    return Card(beat, sheet, guide, [atlas.routes[each] for each in route_ids], in_order)


def _tickets(block: Any) -> float:
    """In proportion to those expected."""
    return float(block.spaces * block.violation * block.frequency)
