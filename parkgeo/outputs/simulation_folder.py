"""simulation.json and simulation.html, beside the plan that they check."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from parkgeo.files import staged
from parkgeo.findings import Measured, Simulation
from parkgeo.outputs import simulation_words
from parkgeo.outputs.templating import render
from parkgeo.version import FORMAT_VERSION

FILES = {"summary": "simulation.json", "page": "simulation.html"}


def write_simulation(simulation: Simulation, out: Path) -> dict[str, Path]:
    figures = {"format_version": FORMAT_VERSION} | simulation_figures(simulation)
    page = render("pages/simulation.html", simulation=simulation, simulation_words=simulation_words)
    with staged(out) as folder:
        (folder / FILES["summary"]).write_text(json.dumps(figures, indent=2) + "\n")
        (folder / FILES["page"]).write_text(page, encoding="utf-8")
    return {role: out / name for role, name in FILES.items()}


def simulation_figures(simulation: Simulation) -> dict[str, Any]:
    measured = {k: asdict(v) for k, v in vars(simulation).items() if isinstance(v, Measured)}
    return {
        "days": simulation.days,
        "seed": simulation.seed,
        "cars": simulation.cars,
        **measured,
        "repeat_ticket_share": simulation.repeat_ticket_share,
        "by_frequency": simulation.by_frequency.to_dict("records"),
    }
