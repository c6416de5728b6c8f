"""summary.json: a plan's figures and every input behind them, for other programs."""

import json
from dataclasses import asdict
from typing import Any

from parkgeo.outputs import words
from parkgeo.result import Plan
from parkgeo.version import __version__

FORMAT_VERSION = 1


def summary_json(plan: Plan) -> str:
    summary = {
        "format_version": FORMAT_VERSION,
        "parkgeo_version": __version__,
        "name": plan.name,
        "status": plan.status,
        "cost_per_hour": plan.cost_per_hour,
        "lower_bound": plan.lower_bound,
        "gap": plan.gap,
        "avoidable_gap": plan.avoidable_gap,
        "blocks": len(plan.blocks),
        "assumed_blocks": plan.guessed_blocks,
        "blocks_over_limit": int((~plan.blocks["meets_target"]).sum()),
        "spaces": plan.spaces,
        "routes": len(plan.routes),
        "officer_hours_per_hour": plan.officer_hours_per_hour,
        "expected_violations": plan.expected_violations,
        "violation_share": plan.violation_share,
        "skipped": plan.skipped,
        "warnings": words.warnings(plan),
        "notes": plan.notes,
        "settings": {name: _stated(asdict(used)) for name, used in plan.inputs.items()},
    }
    return json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _stated(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None or name == "value"}
