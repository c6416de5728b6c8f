"""Run solvers side by side. Their inner loops release the interpreter lock, so threads will do."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

from parkgeo import cores
from parkgeo.solvers.budget import Budget

log = logging.getLogger(__name__)

T = TypeVar("T")

_SECONDS_BETWEEN_REPORTS = 10


def run_together(
    tasks: Sequence[Callable[[], T]], budget: Budget, news: Callable[[], str] | None = None
) -> list[T]:
    """Run the tasks in threads, so that this one is free to report and to catch Ctrl-C."""
    with ThreadPoolExecutor(cores.allowed(), "parkgeo-solver") as pool:
        try:
            jobs = [pool.submit(task) for task in tasks]
            next_report = budget.elapsed + _SECONDS_BETWEEN_REPORTS
            # Short waits, because Windows does not interrupt one.
            while True:
                done, running = wait(jobs, 0.2, FIRST_EXCEPTION)
                for job in done:
                    job.result()
                if not running:
                    return [job.result() for job in jobs]
                if news and budget.elapsed > next_report:
                    next_report += _SECONDS_BETWEEN_REPORTS
                    log.info("After %.0f s: %s", budget.elapsed, news())
        except BaseException:
            budget.cancelled.set()
            pool.shutdown(cancel_futures=True)
            raise
