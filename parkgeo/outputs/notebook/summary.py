"""A plan in a notebook's cell. It has no script, so it also shows in a notebook that is shared."""

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.map.data import merged_streets
from parkgeo.outputs.map.layers import PATROLS, Layer
from parkgeo.outputs.map.still import still_map
from parkgeo.outputs.map.text import dashes, headline
from parkgeo.pipeline.plan import Plan


def summary_html(plan: Plan) -> str:
    layer, met = Layer(PATROLS), plan.blocks["meets_target"].to_numpy()
    classes = layer.used_classes([plan])
    return render(
        "notebook/summary.html",
        plan=plan,
        headline=headline(plan),
        still=still_map(plan, merged_streets(plan.streets), layer.values(plan), classes, met),
        heading=PATROLS.heading,
        classes=classes,
        dashes=None if met.all() else dashes(plan),
    )
