import json
import signal
import subprocess
import sys

import pytest

from parkgeo.staging import write_files
from tests.support import run_parkgeo
from tests.town import town_files


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    files = town_files(tmp_path_factory.mktemp("town"))
    return ["--streets", files["streets"], "--meters", files["meters"]]


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_a_run_shows_its_progress_and_a_summary(tmp_path, town):
    (tmp_path / "run.toml").write_text("fine = 30\nwage = 25\n")
    run = run_parkgeo("plan", *town, "--config", "run.toml", "--fine", "40", cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert "Routing 9 blocks" in run.stderr
    assert all(words in run.stdout for words in ("Recommended", "Cost a year", "report.html"))
    notes = [line for line in run.stderr.splitlines() if line.startswith("Note: ")]
    assert len(list(filter(None, run.stdout.splitlines()))) + len(notes) <= 10
    assert "assumed values, in analyst.html" in notes[-1]
    settings = json.loads((tmp_path / "parkgeo-plan" / "summary.json").read_bytes())["settings"]
    assert (settings["fine"]["value"], settings["wage"]["value"]) == (40, 25)


@pytest.mark.slow
def test_another_program_gets_json_lines_and_the_files(tmp_path, town):
    run = run_parkgeo("--json", "blocks", *town, "--out", tmp_path)
    events = [json.loads(line) for line in run.stdout.splitlines()]
    assert {"event": "progress", "text": "Finding the metered blocks", "percent": 15} in events
    assert events[-1] == {"event": "result", "files": {"layers": str(tmp_path / "blocks.gpkg")}}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--example", "helsinki", "--fine", "lots"], '--fine cannot be "lots"'),
        (["--example", "helsinki", "--meters", "gone.csv"], "no file gone.csv"),
        (["--config", "gone.toml"], "Check --config"),
        ([], "--city"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(tmp_path, arguments, words):
    run = run_parkgeo("plan", *arguments, cwd=tmp_path)
    assert run.returncode == 2
    assert words in run.stderr
    assert (run.stderr.count("Error:"), "Traceback" in run.stderr) == (1, False)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_run_stopped_while_writing_leaves_earlier_outputs_whole(tmp_path, town, stop):
    write_files(tmp_path, **{name: (name, "earlier") for name in ("map.html", "summary.json")})
    before = snapshot(tmp_path)
    stop_at_the_map = (
        "import signal, parkgeo.cli, parkgeo.outputs.plan_files as files;"
        f"files.map_page = lambda *_: signal.raise_signal({stop.value});"
        "parkgeo.cli.main()"
    )
    command = [sys.executable, "-c", stop_at_the_map, "plan", *town, "--cores=1", "--out", tmp_path]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, "Traceback" in run.stderr) == (1, False)
    assert snapshot(tmp_path) == before


def test_help_loads_no_heavy_library():
    script = "import sys, parkgeo.cli; print({'numpy', 'pandas', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
