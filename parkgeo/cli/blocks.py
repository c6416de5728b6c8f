"""`parkgeo blocks`."""

from pathlib import Path

from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.files import require_writable, staged
from parkgeo.settings import Settings


@with_settings(without=("Working day", "Solver", "Report", "net_cost"))
def blocks(settings: Settings, out: OutFolder = Path("parkgeo-plan")) -> None:
    """Find the metered blocks and the patrols each requires, to check or edit before planning."""
    from parkgeo.outputs import words
    from parkgeo.outputs.geopackage import write_geopackage
    from parkgeo.stages import layers
    from parkgeo.stages.study import prepare
    from parkgeo.stages.surveying import skip_counts

    require_writable(out)
    study = prepare(settings)
    found = layers.unrouted_block_layer(study)
    with staged(out) as folder:
        meters = layers.meter_layer(study.survey)
        write_geopackage({"blocks": found, "meters": meters}, folder / "blocks.gpkg")
    rows = [("Blocks", words.extent(found)), ("Skipped", words.skips(skip_counts(meters)))]
    terminal.show_table(("", ""), rows)
    for text in (*study.notes, *words.guess_warning(found)):
        terminal.warn(text)
    terminal.say(f"Written to {out / 'blocks.gpkg'}. Edit it in QGIS, then give it as --meters.")
    terminal.announce(layers=out / "blocks.gpkg")
