"""A question about a file whose answer would change the plan."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from parkgeo.notes import Note

SHARE_THAT_MATTERS = 0.03
"""A question that touches less of the spaces or rows than this is only a note."""


class Answer(NamedTuple):
    option: str
    """What to add to the command."""
    outcome: Any
    """What it would do, such as "keeps 48 of 256 spaces". Until a meter file's spaces are known,
    it may be the rows that it would keep."""


@dataclass(frozen=True)
class Doubt:
    finding: str
    """What was seen, and what was made of it."""
    effect: float
    """Roughly how much of the plan it could change, from 0 to 1."""
    kind: str = ""
    answers: tuple[Answer, ...] = ()

    @property
    def text(self) -> str:
        cures = "; ".join(f"{answer.option} {answer.outcome}" for answer in self.answers)
        ending = f" Adding {cures}." if cures else ""
        if isinstance(note := self.finding, Note):
            return Note(note.kind, **note.figures | {"answers": note.figures["answers"] + ending})
        return self.finding + ending
