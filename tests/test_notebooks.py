import nbformat
import pytest
from nbclient import NotebookClient

from tests.support import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
SHOWS = {"thesis": "46.5587 an hour", "city": "Routed: ", "records": "With records: met "}
PICTURES = {"thesis": (2, False, False), "city": (1, True, True), "records": (2, False, False)}
"""The number of charts, and whether a plan and a Folium map are shown."""


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_kept_without_outputs_and_runs(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert SHOWS[path.stem] in "".join(output.get("text", "") for output in outputs)
    shown = [output.get("data", {}) for output in outputs]
    pages = "".join(own.get("text/html", "") for own in shown)
    charts = sum("image/png" in own for own in shown)
    assert (charts, "<svg" in pages, "Dearer center" in pages) == PICTURES[path.stem]
