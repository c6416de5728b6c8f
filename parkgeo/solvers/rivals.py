"""Search the districts of a city side by side, and let spare cores and time try them again."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import TypeVar

from parkgeo import cores
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.threads import run_together

T = TypeVar("T")
Attempt = Callable[[Budget], tuple[tuple[float, ...], T]]
"""Returns a rank, of which the lowest is best, and what it found."""

_MOST_RIVALS = 4
"""In one district. Each holds its own table of distances."""
_MOST_TRIES, _NEARLY_ALL, _MARGIN = 30, 0.9, 1.5


def best_of_each(attempts: Sequence[Attempt[T]], sizes: Sequence[int], budget: Budget) -> list[T]:
    """The budget is shared by size. Every try has a seed of its own."""
    workers = cores.allowed()
    rivals = min(max(workers // len(attempts), 1), _MOST_RIVALS) if budget.is_by_clock else 1
    # The largest go first, so that the cores finish together.
    queue = sorted([*range(len(attempts))] * rivals, key=lambda index: -sizes[index])

    def run(turn: int) -> tuple[tuple[float, ...], T]:
        size, waiting = sizes[queue[turn]], sum(sizes[index] for index in queue[turn:])
        share = 1 if len(queue) - turn <= workers else min(workers * size / waiting, 1)
        own = budget.part(share, budget.part(size / sum(sizes)).iterations)
        seed = (budget.seed * len(queue) + turn) * _MOST_TRIES
        return _best_try(attempts[queue[turn]], replace(own, seed=seed))

    found = run_together([partial(run, turn) for turn in range(len(queue))], budget)
    ranked = sorted(zip(queue, found, strict=True), key=lambda pair: pair[1][0], reverse=True)
    best = {index: result for index, (_, result) in ranked}
    return [best[index] for index in range(len(attempts))]


def _best_try(attempt: Attempt[T], budget: Budget) -> tuple[tuple[float, ...], T]:
    """Where there is time to use up, each further try is made long enough to fill it."""
    tries, last = [attempt(budget)], budget
    while budget.is_to_be_used_up and budget.spent(0) < _NEARLY_ALL and len(tries) < _MOST_TRIES:
        longer = _MARGIN * budget.seconds_left / max(last.elapsed, 1e-3)
        last = replace(budget.part(1), seed=last.seed + 1, stamina=max(last.stamina * longer, 1))
        tries.append(attempt(last))
    return min(tries, key=itemgetter(0))
