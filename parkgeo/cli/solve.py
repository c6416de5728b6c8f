"""The `solve` command: a problem stated as numbers in, routes out."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer

from parkgeo.cli.terminal import say
from parkgeo.cores import limit_to
from parkgeo.errors import InfeasibleError, InputError
from parkgeo.staging import require_replaceable

_KEYS = {name: f'"{name}"' for name in ("max_routes", "max_tour_miles")}


def solve(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE.json", help="The problem.")],
    out: Annotated[Path, typer.Option(metavar="PLAN.json", help="Where to write the plan.")],
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Limit on the solver. Default: until it settles."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the search.")] = 0,
    iterations: Annotated[
        int | None,
        typer.Option(metavar="N", help="Limit the search by steps, so that a seed repeats."),
    ] = None,
    solver: Annotated[
        str, typer.Option(metavar="auto|exact|search", help="How to find routes.")
    ] = "auto",
    cores: Annotated[
        int | None, typer.Option(metavar="N", help="The most processor cores to use.")
    ] = None,
) -> None:
    """Find frequencies and routes for a problem given as numbers in a JSON file."""
    from parkgeo import solvers
    from parkgeo.outputs.summary.instance import write_instance_plan
    from parkgeo.settings import Settings
    from parkgeo.solvers.infeasible import TourLimitError
    from parkgeo.sources.instance import read_instance

    settings = Settings(
        time_limit=time_limit,
        seed=seed,
        iterations=iterations,
        solver=cast(Any, solver),
        cores=cores,
    )
    limit_to(settings.cores)
    given = read_instance(instance)
    if out.is_dir() or (out.exists() and out.samefile(instance)):
        what = "a folder" if out.is_dir() else "the instance itself"
        raise InputError(f"--out {out} is {what}. Name a new file, such as plan.json.")
    require_replaceable(out, "--out")
    problem = given.problem
    try:
        solution = solvers.solve(
            problem,
            time_limit=settings.time_limit,
            seed=settings.seed,
            iterations=settings.iterations,
            method=settings.solver,
        )
    except TourLimitError as error:
        raise InfeasibleError(f"{instance}: {error.naming(**_KEYS)}") from None
    write_instance_plan(out, problem, given.block_ids, solution)
    verdict = "proved optimal" if solution.status == "optimal" else "not proved optimal"
    say(f"Blocks: {problem.block_count:,}. Routes: {len(solution.routes):,}.")
    say(f"Cost an hour: {solution.cost:,.4f}, {verdict}. Lower bound: {solution.lower_bound:,.4f}.")
    say(
        f"Gap: {solution.gap:.2%} of the total, {problem.avoidable_gap(solution):.2%} of the "
        f"avoidable cost ({solution.cost - problem.floor:,.4f})."
    )
    say(f"Wrote {out}")
