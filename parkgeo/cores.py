"""How many of the processor's cores this process may keep busy."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

T = TypeVar("T")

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


@contextmanager
def meanwhile(task: Callable[[], T]) -> Iterator[Callable[[], T]]:
    """Yield a way to ask for the task's result. With a second core, it is begun at once."""
    if allowed() == 1:
        yield cache(task)
        return
    with ThreadPoolExecutor(1, "parkgeo-meanwhile") as pool:
        yield pool.submit(task).result
