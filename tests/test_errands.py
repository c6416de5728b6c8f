import os
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial

import pytest

import parkgeo
from parkgeo.errands import Errand, standing_by
from parkgeo.outputs import plan_folder
from tests.support import ROOT


def script(code, **names):
    return partial(exec, "import os, time;" + code, names)


def sign(path):
    return script("path.write_text(str(os.getpid()))", path=path)


@pytest.mark.parametrize("apart", [True, False])
def test_a_job_is_done_where_it_was_asked_for(tmp_path, apart):
    with Errand(sign(tmp_path / "by"), apart=apart) as errand:
        errand.finish()
    assert (int((tmp_path / "by").read_text()) != os.getpid()) == apart


def test_a_process_that_stands_by_takes_one_errand_and_has_its_module_ready(tmp_path):
    job = script("import sys; path.write_text(str('wave' in sys.modules))", path=tmp_path / "had")
    with standing_by("wave"):
        for had in ("True", "False"):
            with Errand(job, uses="wave") as errand:
                errand.finish()
            assert (tmp_path / "had").read_text() == had


def test_a_job_that_fails_apart_fails_here_with_its_own_error(tmp_path):
    with Errand(sign(tmp_path / "no" / "by")) as errand, pytest.raises(FileNotFoundError):
        errand.finish()


@pytest.mark.parametrize("executable", ["qgis-bin.exe", "python-gone", None])
def test_without_a_python_to_start_the_job_is_done_here(tmp_path, monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable and str(tmp_path / executable))
    with Errand(sign(tmp_path / "by")) as errand:
        errand.finish()
    assert int((tmp_path / "by").read_text()) == os.getpid()


def test_a_job_that_cannot_be_sent_is_done_here():
    done = []
    with Errand(lambda: done.append(True)) as errand:
        errand.finish()
    assert done


def test_leaving_ends_the_other_process():
    with suppress(KeyboardInterrupt), Errand(partial(time.sleep, 600)) as errand:
        assert errand.is_running
        raise KeyboardInterrupt
    assert not errand.is_running


@pytest.mark.skipif(os.name == "nt", reason="needs a named pipe")
def test_the_other_process_ends_when_this_one_is_killed(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    code = f"""
import functools, time, parkgeo.errands
job = "import time; held = open({str(pipe)!r}, 'w'); time.sleep(600)"
parkgeo.errands.Errand(functools.partial(exec, job, {{}})).finish()
"""
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT) as parent, pipe.open() as held:
        parent.kill()
        assert held.read() == ""


@pytest.mark.slow
@pytest.mark.parametrize("more", [{}, {"week": True, "patrol": "beats"}])
def test_a_plan_written_by_two_processes_is_the_same(tmp_path, monkeypatch, more):
    def texts(out):
        parkgeo.write_plan(plan, out)
        with_random_ids = ("map.html", "report.html", "plan.gpkg", "parkgeo-files.json")
        files = (path for path in (tmp_path / out).rglob("*") if path.is_file())
        return {
            path.relative_to(tmp_path / out): path.name in with_random_ids or path.read_bytes()
            for path in files
        }

    monkeypatch.chdir(tmp_path)
    plan = parkgeo.plan(example="helsinki", iterations=20, **more)
    alone = texts("alone")
    monkeypatch.setattr(plan_folder, "_MANY_VISITS", 0)
    monkeypatch.setattr(plan_folder.cores, "allowed", lambda: 2)
    monkeypatch.setattr(plan_folder, "write_contents", None)  # Only the other process has it.
    assert texts("apart") == alone
