"""`parkgeo sweep`."""

import multiprocessing
import signal
from collections.abc import Iterator
from concurrent import futures
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from parkgeo.cli import terminal
from parkgeo.cli.estimate import NOT_ESTIMATED
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.settings.notation import parse_share
from parkgeo.staging import require_writable

_VARY = (
    "A setting and its values: fine=20,40,60, or fine=10:60:11 for 11 from 10 to 60. Give it "
    "twice for a grid. One of fine, price, arrival_rate (demand), max_violation, mean_stay, "
    "stay_spread, seconds_per_space, wage, speed_mph, ticket_seconds; price_factor and the like "
    "multiply each block's own value."
)
_SYNONYMS = {"demand": "arrival_rate", "demand_factor": "arrival_rate_factor"}
_MOST_VALUES = 10_000
_MOST_ROWS_SHOWN = 60


@with_settings(without=NOT_ESTIMATED)
def sweep(
    settings: Settings,
    vary: Annotated[list[str], typer.Option(metavar="NAME=VALUES", help=_VARY)],
    out: OutFolder = Path("parkgeo-plan"),
    method: Annotated[
        Literal["estimate", "solve"], typer.Option(help="Estimate each policy, or route it.")
    ] = "estimate",
    workers: Annotated[
        int, typer.Option(metavar="N", min=1, max=61, help="Processes to share the policies.")
    ] = 1,
) -> None:
    """See how cost, officer-hours and violations change with the fine, price, demand or limit."""
    from parkgeo.analysis.sweep import check_sweep, sweep_demand
    from parkgeo.api.estimate import warn_of_unused
    from parkgeo.outputs.sweep.files import write_sweep
    from parkgeo.outputs.sweep.text import table_rows, warnings
    from parkgeo.pipeline.assessment import find_demand

    axes = check_sweep(settings, parse_vary(vary), method)
    require_writable(out, "sweep", settings.input_files)
    demand = find_demand(settings)
    warn_of_unused(settings)
    with _pool(workers) as pool:
        table = sweep_demand(demand, axes, method, pool, announce=True)
    written = write_sweep(table, demand, method, out)
    terminal.say(f"\nPolicies for {demand.place.name}")
    header, *rows = table_rows(table, demand.settings)
    terminal.show_table(header, rows[:_MOST_ROWS_SHOWN])
    if len(rows) > _MOST_ROWS_SHOWN:
        terminal.say(f"The first {_MOST_ROWS_SHOWN} of {len(rows):,}; the files hold them all.")
    terminal.finish(written, *demand.notes, *warnings(table, demand))


@contextmanager
def _pool(workers: int) -> Iterator[futures.Executor | None]:
    """Worker processes that end with the run, so that Ctrl-C does not wait for their queue."""
    if workers == 1:
        yield None
        return
    spawn, ignore_ctrl_c = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
    with futures.ProcessPoolExecutor(workers, spawn, signal.signal, ignore_ctrl_c) as pool:
        try:
            yield pool
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


def parse_vary(texts: list[str]) -> dict[str, list[float]]:
    vary = {}
    for text in texts:
        typed, _, values = text.partition("=")
        name = typed.strip().lower().lstrip("-").replace("-", "_")
        name = _SYNONYMS.get(name, name)
        if name in vary:
            raise InputError(f"--vary names {name} twice. List all its values in one.")
        try:
            vary[name] = _numbers(values)
        except ValueError:
            raise InputError(
                f'--vary cannot be "{text}": write a list like fine=20,40,60, or FROM:TO:COUNT '
                f"like fine=10:60:11, with a count from 2 to {_MOST_VALUES:,}."
            ) from None
    return vary


def _numbers(text: str) -> list[float]:
    if ":" not in text:
        return [float(parse_share(part)) for part in text.split(",")]
    first, last, count = (float(parse_share(part)) for part in text.split(":"))
    if not count.is_integer() or not 2 <= count <= _MOST_VALUES:
        raise ValueError
    return [float(f"{first + (last - first) * i / (count - 1):.12g}") for i in range(int(count))]
