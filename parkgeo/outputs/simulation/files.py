"""simulation.json and simulation.html, beside the plan that they check."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.simulation import text as simulation_text
from parkgeo.outputs.summary.logs import log_figures
from parkgeo.pipeline.findings import Measured, Replay, Simulation
from parkgeo.staging import write_files
from parkgeo.version import FORMAT_VERSION


def write_simulation(simulation: Simulation, out: Path) -> dict[str, Path]:
    figures = {"format_version": FORMAT_VERSION} | simulation_figures(simulation)
    page = render("simulation/page.html", simulation=simulation, simulation_text=simulation_text)
    return write_files(out, summary=("simulation.json", figures), page=("simulation.html", page))


def simulation_figures(simulation: Simulation) -> dict[str, Any]:
    measured = {k: asdict(v) for k, v in vars(simulation).items() if isinstance(v, Measured)}
    return {
        "days": simulation.days,
        "seed": simulation.seed,
        "cars": simulation.cars,
        **measured,
        "repeat_ticket_share": simulation.repeat_ticket_share,
        "by_frequency": simulation.by_frequency.to_dict("records"),
        "drivers": "ideal" if simulation.per_stay_violation else "real",
        "notes": simulation_text.caveats(simulation),
        "replay": simulation.replay and _replay_figures(simulation.replay),
    }


def _replay_figures(replay: Replay) -> dict[str, Any]:
    return vars(replay) | {"caught_share": replay.caught_share, "logs": log_figures(replay.logs)}
