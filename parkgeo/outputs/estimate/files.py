"""The folder that an estimate is written to, and its figures in plain words."""

from functools import partial
from pathlib import Path
from typing import Any

from parkgeo.analysis.estimate import Estimate
from parkgeo.model.drivers import over_limit
from parkgeo.outputs.common import cautions, words
from parkgeo.outputs.gis.geopackage import write_geopackage
from parkgeo.progress import step
from parkgeo.staging import write_files
from parkgeo.version import FORMAT_VERSION, __version__

_FIGURES = (
    *("cost_per_hour", "travel_cost_per_hour", "routes", "officer_hours_per_hour"),
    *("expected_violations", "violation_share"),
)


def write_estimate(estimate: Estimate, out: str | Path) -> dict[str, Path]:
    """Write both files into the folder `out`, or neither, and return their paths by role."""
    step(92, "Writing the layers")
    layers = {"zones": estimate.zones, "blocks": estimate.blocks}
    if estimate.route_layer is not None:
        layers["routes"] = estimate.route_layer
    gis = partial(write_geopackage, layers)
    return write_files(
        out, layers=("estimate.gpkg", gis), summary=("estimate.json", _summary(estimate))
    )


def summary_rows(estimate: Estimate) -> list[tuple[str, str]]:
    def money(amount: float) -> str:
        return words.money(amount, estimate.settings)

    rows = [("Zones", f"{len(estimate.zones):,}, over {words.extent(estimate.blocks)}")]
    figures = _summary(estimate)
    if estimate.cost_per_hour is not None:
        cost, travel, routes, hours, violations, share = (figures[name] for name in _FIGURES)
        rows += [
            ("Cost", f"about {money(cost)} an hour, of which {money(travel)} is travel"),
            ("Routes", f"about {routes:,}"),
            ("Officer-hours", f"about {hours:,.1f} for each hour of patrol"),
            ("Violations", f"{violations:,.1f} spaces at any moment ({words.percent(share)})"),
        ]
    if built := figures["zone_first"]:
        routes = words.count(built["routes"], "route")
        rows.append(("Routed", f"{money(built['cost_per_hour'])} an hour, on {routes}"))
    return rows


def warnings(estimate: Estimate) -> list[str]:
    texts = cautions.guess_warning(estimate.blocks)
    if (over := _blocks_over_limit(estimate)) and estimate.inputs["max_violation"].value:
        texts.append(
            f"The violation limit is out of reach on {words.count(over, 'block')} of "
            f"{len(estimate.blocks):,}, even at the highest frequency. Try a higher --fine."
        )
    return texts


def _blocks_over_limit(estimate: Estimate) -> int:
    blocks = estimate.blocks
    return int(over_limit(blocks["violation"], blocks["max_violation"]).sum())


def _summary(estimate: Estimate) -> dict[str, Any]:
    built, zone_first = estimate.route_layer, None
    if built is not None:
        zone_first = {"cost_per_hour": float(built["cost_per_hour"].sum()), "routes": len(built)}
    return {
        "format_version": FORMAT_VERSION,
        "parkgeo_version": __version__,
        "name": estimate.name,
        "form": estimate.form,
        "feasible": estimate.cost_per_hour is not None,
        **{name: getattr(estimate, name) for name in _FIGURES},
        "zones": len(estimate.zones),
        "blocks": len(estimate.blocks),
        "blocks_over_limit": _blocks_over_limit(estimate),
        "spaces": int(estimate.blocks["spaces"].sum()),
        "zone_first": zone_first,
        "doubts": estimate.doubts,
        "warnings": warnings(estimate),
        "notes": estimate.notes,
        "settings": {name: used.stated() for name, used in estimate.inputs.items()},
    }
