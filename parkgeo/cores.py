"""How many of the processor's cores this process may keep busy."""

import os

_limit: int | None = None


def limit_to(most: int | None) -> None:
    """For all that the process does from now on. None lifts the limit."""
    global _limit
    _limit = most


def allowed() -> int:
    # A container or a job scheduler may grant fewer than the machine has.
    granted = getattr(os, "sched_getaffinity", None)
    present = len(granted(0)) if granted else os.cpu_count() or 1
    return min(present, _limit or present)
