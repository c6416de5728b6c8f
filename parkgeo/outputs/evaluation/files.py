"""The present beats beside a plan: in all, and block by block."""

from dataclasses import asdict, fields
from functools import partial
from pathlib import Path

from parkgeo.outputs.common.spreadsheet import write_csv
from parkgeo.outputs.gis.geopackage import write_geopackage
from parkgeo.pipeline.findings import Score
from parkgeo.pipeline.plan import Plan
from parkgeo.staging import write_files
from parkgeo.version import FORMAT_VERSION

_COLUMNS = [
    *("block_id", "street", "from_street", "to_street", "spaces", "max_violation"),
    *("required_frequency", "present_route", "present_frequency", "present_violation"),
    *("route_id", "frequency", "violation"),
]


def write_evaluation(plan: Plan, out: str | Path) -> dict[str, Path]:
    assert plan.present
    own = {field.name: getattr(plan, field.name) for field in fields(Score)}
    summary = {
        "format_version": FORMAT_VERSION,
        "name": plan.name,
        "patrol": plan.settings.patrol,
        "present": asdict(plan.present),
        "plan": own | {"routes": len(plan.routes if plan.beats is None else plan.beats)},
        "doubts": plan.doubts,
        "notes": plan.notes,
    }
    table = plan.blocks[_COLUMNS + ([] if plan.beats is None else ["beat_id"])]
    layers = {"blocks": plan.blocks} | ({} if plan.beats is None else {"beats": plan.beats})
    return write_files(
        out,
        summary=("evaluation.json", summary),
        layers=("evaluation.gpkg", partial(write_geopackage, layers)),
        table=("evaluation.csv", partial(write_csv, table)),
    )
