"""The page that a council may read. Flags, file names and doubts are in the analyst's notes."""

from parkgeo.analysis import hot_spots
from parkgeo.outputs.calibration import drawing, text
from parkgeo.outputs.calibration.charts import hourly_chart
from parkgeo.outputs.common.templating import render
from parkgeo.pipeline.today.calibration import Calibration


def calibration_page(calibration: Calibration) -> str:
    # A value that is only a fixed multiple of another has no pattern of its own to show.
    shown = [
        name
        for name in text.VALUES
        if name in calibration.counted
        or (name == "violation_share" and calibration.basis[name].kind != "assumed")
    ]
    charts = {name: chart for name in shown if (chart := hourly_chart(calibration, name))}
    lead = next((name for name in charts if name in text.SHARES), None)
    places = hot_spots.places(calibration, lead) if lead else None
    return render(
        "calibration/page.html",
        calibration=calibration,
        text=text,
        charts=charts,
        lead=lead,
        places=places,
        still=drawing.still(calibration, lead, places) if lead and places else None,
    )
