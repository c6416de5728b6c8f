"""Whether a value was given by the user, read from a file or assumed."""

from dataclasses import dataclass
from typing import Any, Literal

Origin = Literal["given", "read", "assumed"]

_SHARE_THAT_MATTERS = 0.25


@dataclass(frozen=True)
class Input:
    """A setting as it was used. One that differs by block has its median as `value`."""

    value: Any
    source: Origin
    low: float | None = None
    high: float | None = None
    assumed_share: float | None = None
    """Of the spaces, for a value that a file gives for only some of them."""

    @property
    def is_doubtful(self) -> bool:
        """Whether it was assumed for enough of the spaces to matter."""
        return self.source == "assumed" or (self.assumed_share or 0) >= _SHARE_THAT_MATTERS

    def stated(self) -> dict[str, Any]:
        """The value, and those other fields that say something."""
        return {k: v for k, v in vars(self).items() if v is not None or k == "value"}
