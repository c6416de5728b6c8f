"""calibration.csv to edit and plan from, its figures as JSON, and its two pages."""

import math
from functools import partial
from pathlib import Path
from typing import Any

from parkgeo.outputs.calibration import text
from parkgeo.outputs.calibration.page import calibration_page
from parkgeo.outputs.common.spreadsheet import write_csv
from parkgeo.outputs.common.templating import render
from parkgeo.outputs.summary.logs import log_figures
from parkgeo.pipeline.today.calibration import Calibration, Range
from parkgeo.progress import step
from parkgeo.staging import write_files
from parkgeo.version import FORMAT_VERSION, __version__


def write_calibration(calibration: Calibration, out: str | Path) -> dict[str, Path]:
    step(85, "Drawing the charts")
    notes = render("calibration/notes.html", calibration=calibration, text=text)
    return write_files(
        out,
        page=("calibration.html", calibration_page(calibration)),
        notes=("calibration-notes.html", notes),
        table=("calibration.csv", partial(write_csv, calibration.table)),
        summary=("calibration.json", _summary(calibration)),
    )


def _summary(calibration: Calibration) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "parkgeo_version": __version__,
        "name": calibration.name,
        "blocks": len(calibration.sites.blocks),
        "spaces": float(calibration.sites.blocks["spaces"].sum()),
        "offence": calibration.offence,
        "tickets_per_week": calibration.tickets_per_week,
        "overall": _figures(calibration.overall),
        "shift": str(calibration.settings.shift),
        "day": calibration.settings.day,
        "in_shift": _figures(calibration.in_shift),
        "basis": {name: how._asdict() for name, how in calibration.basis.items()},
        "logs": log_figures(calibration.logs),
    }


def _figures(ranges: dict[str, Range]) -> dict[str, dict[str, float | None]]:
    return {
        name: {key: value if math.isfinite(value) else None for key, value in own._asdict().items()}
        for name, own in ranges.items()
    }
