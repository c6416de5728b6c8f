"""Write the solution of an instance as JSON. docs/solvers.md describes the format."""

from pathlib import Path

from parkgeo.model.problem import Problem, Solution
from parkgeo.staging import write_file


def write_instance_plan(
    path: Path, problem: Problem, block_ids: tuple[str | int, ...], solution: Solution
) -> None:
    plan = {
        "status": solution.status,
        "cost": solution.cost,
        "lower_bound": solution.lower_bound,
        "routes": [
            {
                "frequency": route.frequency,
                "blocks": [block_ids[block] for block in problem.blocks_of(route)],
            }
            for route in solution.routes
        ],
    }
    write_file(path, plan)
