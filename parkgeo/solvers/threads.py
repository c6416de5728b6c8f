"""Run solvers side by side. Their inner loops release the interpreter lock, so threads will do."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from parkgeo import cores
from parkgeo.solvers.best_so_far import BestSoFar

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_REPORTS = 10


def run_together(so_far: BestSoFar, tasks: Sequence[Callable[[], None]]) -> None:
    """Run the tasks in threads, so that this one is free to report and to catch Ctrl-C."""
    with ThreadPoolExecutor(cores.allowed(), "parkgeo-solver") as pool:
        try:
            jobs = [pool.submit(task) for task in tasks]
            next_report = so_far.budget.elapsed + _SECONDS_BETWEEN_REPORTS
            # Short waits, because Windows does not interrupt one.
            while True:
                done, running = wait(jobs, 0.2, FIRST_EXCEPTION)
                for job in done:
                    job.result()
                if not running:
                    return
                if so_far.budget.elapsed > next_report:
                    next_report += _SECONDS_BETWEEN_REPORTS
                    _report(so_far)
        except BaseException:
            so_far.budget.cancelled.set()
            raise


def _report(so_far: BestSoFar) -> None:
    if solution := so_far.solution():
        gap = so_far.problem.avoidable_gap(solution)
        text = f"best plan costs {solution.cost:,.2f} an hour, gap {gap:.1%} of avoidable cost"
    else:
        text = "no plan within the limits yet"
    log.info("After %.0f s: %s", so_far.budget.elapsed, text)
