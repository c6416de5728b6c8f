"""One allowance of time and iterations, shared by all the searches of a run."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np

from parkgeo.model.problem import Problem, Route, Solution
from parkgeo.solvers import solve
from parkgeo.units import Ints

_MOST_PASSES_IN_A_TABLE = 4000
_LEAST_SECONDS = 0.01


@dataclass
class _Interrupt:
    asked: bool = False
    solving: bool = False


@dataclass(frozen=True)
class Effort:
    seconds: float = math.inf
    iterations: int | None = None
    seed: int = 0
    method: Literal["auto", "exact", "search"] = "auto"
    _started: float = field(default_factory=time.monotonic)
    _interrupt: _Interrupt = field(default_factory=_Interrupt)

    @property
    def seconds_left(self) -> float:
        if self._interrupt.asked:
            return 0.0
        return max(self._started + self.seconds - time.monotonic(), 0.0)

    def part(self, share: float) -> Self:
        """This share of the time that is left and of the iterations, starting now."""
        return replace(
            self,
            seconds=self.seconds_left * share,
            iterations=self.iterations and math.ceil(self.iterations * share),
            _started=time.monotonic(),
        )

    def after(self, preparation: Callable[[], object]) -> Self:
        """The same allowance, with the clock stopped while this is done."""
        seconds = self.seconds_left
        preparation()
        return replace(self, seconds=seconds, _started=time.monotonic())

    def rest(self, spent: Self) -> Self:
        """What is left after a part has been used."""
        left = self.iterations and max(self.iterations - (spent.iterations or 0), 1)
        return replace(self, iterations=left)

    def solve(
        self, problem: Problem, blocks: Ints, start: Sequence[Route] = (), *, bound: bool = False
    ) -> Solution:
        """Route these blocks alone. Passes keep the numbers that they have in `problem`."""
        passes = np.arange(len(problem.pass_block))
        position = passes.copy()
        if len(blocks) < problem.block_count:
            if len(passes) <= _MOST_PASSES_IN_A_TABLE:
                problem.travel.table()  # Found once, it serves every later subset.
            problem, passes = problem.subset(blocks)
            position[:] = 0
            position[passes] = np.arange(len(passes))
        seconds = max(self.seconds_left, _LEAST_SECONDS)
        self._interrupt.solving = True
        try:
            solution = solve(
                problem,
                time_limit=seconds if math.isfinite(seconds) else None,
                seed=self.seed,
                iterations=self.iterations,
                method=self.method,
                start=_renumbered(start, position),
                bound=bound,
            )
        finally:
            self._interrupt.solving = False
        self._interrupt.asked |= solution.interrupted
        return replace(solution, routes=_renumbered(solution.routes, passes))

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Let a first Ctrl-C use up the time, so that every search ends with its best so far."""
        in_main = threading.current_thread() is threading.main_thread()
        if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        def stop(*_: Any) -> None:
            again, self._interrupt.asked = self._interrupt.asked, True
            # The solver answers the exception with its own best plan.
            if again or self._interrupt.solving:
                raise KeyboardInterrupt

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _renumbered(routes: Sequence[Route], number: Ints) -> tuple[Route, ...]:
    """Passes numbered 0 are left out, and so are routes with no others."""
    changed = (
        replace(route, passes=tuple(filter(None, number[list(route.passes)].tolist())))
        for route in routes
    )
    return tuple(route for route in changed if route.passes)
