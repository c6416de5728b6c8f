"""The present beats beside a plan: in all, and block by block."""

import json
from dataclasses import asdict, fields
from pathlib import Path

from parkgeo.files import staged
from parkgeo.outputs.geopackage import write_geopackage
from parkgeo.outputs.spreadsheet import write_csv
from parkgeo.outputs.summary import FORMAT_VERSION
from parkgeo.result import Plan, Score

_FILES = {"summary": "evaluation.json", "layers": "evaluation.gpkg", "table": "evaluation.csv"}
_COLUMNS = [
    *("block_id", "street", "from_street", "to_street", "spaces", "max_violation"),
    *("required_frequency", "present_route", "present_frequency", "present_violation"),
    *("route_id", "frequency", "violation"),
]


def write_evaluation(plan: Plan, out: Path) -> dict[str, Path]:
    assert plan.present
    own = {field.name: getattr(plan, field.name) for field in fields(Score)}
    summary = {
        "format_version": FORMAT_VERSION,
        "name": plan.name,
        "present": asdict(plan.present),
        "plan": own | {"routes": len(plan.routes)},
        "notes": plan.notes,
    }
    with staged(out) as folder:
        text = json.dumps(summary, indent=2, ensure_ascii=False) + "\n"
        (folder / _FILES["summary"]).write_text(text, encoding="utf-8")
        write_geopackage({"blocks": plan.blocks}, folder / _FILES["layers"])
        write_csv(plan.blocks[_COLUMNS], folder / _FILES["table"])
    return {role: out / name for role, name in _FILES.items()}
