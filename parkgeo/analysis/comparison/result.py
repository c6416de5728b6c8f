"""The comparison of two plans."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from parkgeo.analysis.comparison.blocks import BlockChanges
from parkgeo.analysis.comparison.cards import Card, HoursChange
from parkgeo.analysis.comparison.compared_plan import ComparedPlan
from parkgeo.analysis.comparison.inputs import FileChange, SettingChange
from parkgeo.analysis.comparison.tickets import TicketCheck

FIGURES = (
    *("cost_per_year", "staff", "fte", "officers"),
    *("violation_share", "expected_violations", "blocks", "spaces"),
)


class Change(NamedTuple):
    """A figure that a plan of an earlier release does not state is None."""

    old: Any
    new: Any

    @property
    def change(self) -> float | None:
        return None if None in self else self.new - self.old


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `parkgeo.compare` returns; see docs/revising.md."""

    old: ComparedPlan
    new: ComparedPlan
    settings: list[SettingChange]
    input_files: list[FileChange]
    blocks: BlockChanges
    cards: list[Card]
    people: list[HoursChange] | None
    """Those whose hours changed. None unless both plans are of a week."""
    tickets: TicketCheck | None = None
    files: dict[str, Path] = field(default_factory=dict)

    @property
    def figures(self) -> dict[str, Change]:
        return {n: Change(self.old.summary.get(n), self.new.summary.get(n)) for n in FIGURES}

    @property
    def blocks_added(self) -> list[str]:
        return self.blocks.added["block_id"].tolist()

    @property
    def blocks_removed(self) -> list[str]:
        """By their ids in the old plan. The other lists have those of the new."""
        return self.blocks.removed["block_id"].tolist()

    @property
    def blocks_moved(self) -> list[str]:
        return self.blocks.moved["block_id"].tolist()

    @property
    def cards_to_print(self) -> list[Card]:
        return [card for card in self.cards if card.change not in ("none", "withdrawn")]

    @property
    def cards_unchanged(self) -> list[Card]:
        return [card for card in self.cards if card.change == "none"]

    @property
    def cards_withdrawn(self) -> list[Card]:
        return [card for card in self.cards if card.change == "withdrawn"]
