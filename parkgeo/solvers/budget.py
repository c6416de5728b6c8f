"""The one allowance of time and iterations that all the searches of a run share."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

Method = Literal["auto", "exact", "search"]


@dataclass
class Interrupts:
    """How Ctrl-C is to be met."""

    expected: bool = False
    """Whether the run goes on with the best found so far, as against ending."""
    solving: bool = False


@dataclass(frozen=True)
class Budget:
    """What may be spent on searching, and how. Time and iterations may each be infinite."""

    seconds: float = math.inf
    iterations: float = math.inf
    seed: int = 0
    method: Method = "auto"
    settles: bool = False
    """Whether a search may end early, once more time is unlikely to save much."""
    cancelled: threading.Event = field(default_factory=threading.Event)
    interrupts: Interrupts = field(default_factory=Interrupts)
    started: float = field(default_factory=time.monotonic)
    stamina: float = 1.0
    """How many times its usual moves an annealing may make, if the time allows."""

    @property
    def is_by_clock(self) -> bool:
        """Otherwise a seed must repeat its plan, however quick or many the cores are."""
        return math.isinf(self.iterations)

    @property
    def is_to_be_used_up(self) -> bool:
        return self.is_by_clock and math.isfinite(self.seconds) and not self.settles

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.cancelled.is_set() else max(0.0, self.seconds - self.elapsed)

    def spent(self, iterations: float) -> float:
        """The share used once this many iterations are done; 1 or more when it is time to stop."""
        if not self.seconds_left:
            return 1.0
        by_clock = self.elapsed / self.seconds
        if self.is_by_clock:
            return by_clock
        # The clock has no say in its first half, so a run with time to spare still repeats.
        return max(2 * by_clock - 1, iterations / self.iterations)

    def part(self, share: float, iterations: float | None = None) -> Self:
        """This share of the time left, from now, and of the iterations unless they are given."""
        if iterations is None:
            iterations = self.iterations * share
            iterations = math.ceil(iterations) if math.isfinite(iterations) else math.inf
        seconds = self.seconds_left * share
        return replace(self, seconds=seconds, iterations=iterations, started=time.monotonic())

    def afresh(self, share: float) -> Self:
        """This share of the whole allowance, from now, however much of it has been used."""
        return replace(self, started=time.monotonic()).part(share)

    def rest(self, spent: Self) -> Self:
        """What is left after a part has been used."""
        if self.is_by_clock:
            return self
        return replace(self, iterations=max(self.iterations - spent.iterations, 1))

    def split(self, sizes: Sequence[int]) -> Iterator[Self]:
        """A part for each task in turn, by its size. What one leaves unused goes to the others."""
        budget, left = self, sum(sizes)
        for size in sizes:
            yield (share := budget.part(size / left))
            budget, left = budget.rest(share), left - size

    def after(self, preparation: Callable[[], object]) -> Self:
        """The same allowance, with the clock stopped while this is done."""
        seconds = self.seconds_left
        preparation()
        return replace(self, seconds=seconds, started=time.monotonic())

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Let a first Ctrl-C use up the time, so that every search ends with its best so far."""
        self.interrupts.expected = True
        in_main = threading.current_thread() is threading.main_thread()
        if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        def stop(*_: Any) -> None:
            again = self.cancelled.is_set()
            self.cancelled.set()
            # The solver answers the exception with its own best plan.
            if again or self.interrupts.solving:
                raise KeyboardInterrupt

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
