"""`parkgeo blocks`."""

from functools import partial
from pathlib import Path

from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.settings import Settings
from parkgeo.staging import require_writable, write_files


@with_settings(without=("Working day", "Week", "Solver", "Report", "net_cost"))
def blocks(settings: Settings, out: OutFolder = Path("parkgeo-plan")) -> None:
    """Find the metered blocks and the patrols each requires, to check or edit before planning."""
    from parkgeo.outputs.common import cautions, words
    from parkgeo.outputs.gis.geopackage import write_geopackage
    from parkgeo.pipeline import layers
    from parkgeo.pipeline.assessment import find_demand
    from parkgeo.pipeline.place import skip_counts

    require_writable(out, "blocks", settings.input_files)
    demand = find_demand(settings)
    found = layers.unrouted_block_layer(demand)
    meters = layers.meter_layer(demand.place)
    gis = partial(write_geopackage, {"blocks": found, "meters": meters})
    written = write_files(out, layers=("blocks.gpkg", gis))
    rows = [("Blocks", words.extent(found)), ("Skipped", words.skips(skip_counts(meters)))]
    terminal.show_table(("", ""), rows)
    terminal.say("Edit the blocks in QGIS if need be, then give their file as --meters.")
    terminal.finish(written, *demand.notes, *cautions.guess_warning(found))
