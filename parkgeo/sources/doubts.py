"""A question about a file whose answer would change the plan."""

from dataclasses import dataclass
from typing import NamedTuple

SHARE_THAT_MATTERS = 0.03
"""A question that touches less of the spaces or rows than this is only a note."""


class Answer(NamedTuple):
    option: str
    """What to add to the command."""
    outcome: str
    """What it would do, such as "keeps 48 of 256 spaces"."""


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
        return f"{self.finding} Adding {cures}." if cures else self.finding
