"""Run solvers side by side. Their inner loops release the interpreter lock, so threads will do."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from parkgeo.solvers.race import Race

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_REPORTS = 10


def run_together(race: Race, tasks: Sequence[Callable[[], None]]) -> None:
    """Run the tasks in threads, so that this one is free to report and to catch Ctrl-C."""
    with ThreadPoolExecutor(len(tasks), "parkgeo-solver") as pool:
        try:
            jobs = [pool.submit(task) for task in tasks]
            next_report = race.budget.elapsed + _SECONDS_BETWEEN_REPORTS
            # Short waits, because Windows does not interrupt one.
            while True:
                done, running = wait(jobs, 0.2, FIRST_EXCEPTION)
                for job in done:
                    job.result()
                if not running:
                    return
                if race.budget.elapsed > next_report:
                    next_report += _SECONDS_BETWEEN_REPORTS
                    _report(race)
        except BaseException:
            race.budget.cancelled.set()
            raise


def _report(race: Race) -> None:
    if solution := race.solution():
        gap = race.problem.avoidable_gap(solution)
        text = f"best plan costs {solution.cost:,.2f} an hour, gap {gap:.1%} of avoidable cost"
    else:
        text = "no plan within the limits yet"
    log.info("After %.0f s: %s", race.budget.elapsed, text)
