import errno
import os
import time
from pathlib import Path

import pytest

from parkgeo import InputError
from parkgeo.staging import require_writable, write_contents, write_file, write_files, write_folder
from parkgeo.staging.names import MANIFEST
from parkgeo.staging.workshop import clear_abandoned, files_in, workshop


def contents(folder):
    return {name: (folder / name).read_text() for name in files_in(folder) if MANIFEST not in name}


def write(folder, names, text="new", outdated=(), then=None):
    def fill(new):
        for name in names:
            (new / name).parent.mkdir(parents=True, exist_ok=True)
        write_contents(dict.fromkeys(names, text), new)
        if then:
            raise then

    return write_folder(folder, fill, outdated)


def test_new_files_replace_their_namesakes_and_nothing_else(tmp_path):
    write(tmp_path, ["a", "b"], "old")
    (tmp_path / "mine.txt").write_text("mine")
    write(tmp_path, ["a"])
    assert contents(tmp_path) == {"a": "new", "b": "old", "mine.txt": "mine"}


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError])
def test_a_failure_while_writing_changes_nothing(tmp_path, failure):
    write(tmp_path, ["a"], "old")
    with pytest.raises(failure):
        write(tmp_path, ["a"], then=failure)
    assert contents(tmp_path) == {"a": "old"}


@pytest.mark.parametrize("name", ["b", "b/inside", MANIFEST])
def test_a_users_file_that_appears_during_the_run_stays(tmp_path, name, caplog):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    assert write(tmp_path, ["a", "b"]) == tmp_path / "new-1"
    assert (tmp_path / name).read_text() == "mine"
    assert "is in the way, and parkgeo did not write it" in caplog.text


def test_an_output_folder_below_a_file_is_refused_at_once(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(InputError, match="--out"):
        require_writable(tmp_path / "a" / "plan", "plan")


def test_outdated_files_go_only_if_they_are_as_parkgeo_wrote_them(tmp_path):
    write(tmp_path, ["ours", "edited", "day/ours"], "old")
    for name in ("edited", "mine"):
        (tmp_path / name).write_text("mine")
    write(tmp_path, ["a"], outdated=["ours", "edited", "mine", "day/ours"])
    assert contents(tmp_path) == {"a": "new", "edited": "mine", "mine": "mine"}
    assert not (tmp_path / "day").exists()


def test_each_edit_of_an_output_is_kept_under_a_name_of_its_own(tmp_path, caplog):
    write(tmp_path, ["roster.csv"])
    for edit in ("first", "second"):
        (tmp_path / "roster.csv").write_text(edit)
        write(tmp_path, ["roster.csv"])
    kept = {"roster-edited.csv": "first", "roster-edited-2.csv": "second"}
    assert contents(tmp_path) == kept | {"roster.csv": "new"}
    assert "roster.csv as roster-edited-2.csv" in caplog.text


def test_a_journal_without_its_database_is_not_replayed_into_the_new_one(tmp_path):
    (tmp_path / "plan.gpkg-wal").write_text("old")
    write(tmp_path, ["plan.gpkg"])
    assert contents(tmp_path) == {"plan.gpkg": "new", "plan-edited.gpkg-wal": "old"}


def test_a_link_is_the_users_even_where_it_leads_to_an_output(tmp_path):
    write(tmp_path / "may", ["summary.json"])
    (tmp_path / "summary.json").symlink_to(tmp_path / "may" / "summary.json")
    with pytest.raises(InputError, match=r"summary\.json, which parkgeo did not write"):
        require_writable(tmp_path, "plan")


def test_saved_settings_are_kept_when_others_are_saved_over_them(tmp_path):
    first, second = (f"# How parkgeo read these meters.\nfine = {fine}" for fine in (20, 30))
    for text in (first, first, second):
        write_file(tmp_path / "city.toml", text)
    assert contents(tmp_path) == {"city.toml": second, "city-edited.toml": first}


@pytest.mark.parametrize(
    "error",
    [OSError(errno.ENOSPC, "No space left on device"), RuntimeError("database or disk is full")],
)
def test_a_full_disk_gets_its_cause_and_cure(tmp_path, error):
    write(tmp_path, ["a"], "old")
    with pytest.raises(InputError, match=r"the disk is full\. Free some space.*--out"):
        write(tmp_path, ["a"], then=error)
    assert contents(tmp_path) == {"a": "old"}


def test_only_the_workshops_of_dead_runs_are_cleared(tmp_path):
    left = {
        ".parkgeo-0123abcd/new/map.html": "half",
        ".parkgeo-0123abcd/old/sheets/index.html": "earlier",
        ".parkgeo-0123abcd/lock": "",
        ".parkgeo-notes/new/mine": "mine",
    }
    for name, text in left.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    with workshop(tmp_path) as living:
        clear_abandoned(tmp_path)
        assert (living / "new").is_dir()
    assert contents(tmp_path) == {"sheets/index.html": "earlier", ".parkgeo-notes/new/mine": "mine"}


@pytest.fixture
def lock(monkeypatch):
    """As on Windows, an open file can be neither renamed nor moved with its folder."""
    rename = Path.rename
    monkeypatch.setattr(time, "sleep", lambda _: None)

    def hold(path, times=1000):
        refusals = iter(range(times))

        def guarded(source, destination):
            if path.is_relative_to(source) and next(refusals, None) is not None:
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            return rename(source, destination)

        monkeypatch.setattr(Path, "rename", guarded)

    return hold


def test_a_locked_file_is_named_before_the_work(tmp_path, lock, caplog):
    write(tmp_path, ["staffing.csv", "sheets/officer-01.csv"])
    require_writable(tmp_path, "plan")
    assert not caplog.text
    lock(tmp_path / "sheets" / "officer-01.csv")
    require_writable(tmp_path, "plan")
    assert "officer-01.csv is open" in caplog.text and "staffing" not in caplog.text


@pytest.mark.parametrize("locked", ["b", "outdated"])
def test_outputs_that_cannot_replace_the_old_are_kept_beside_them(tmp_path, lock, caplog, locked):
    expected = dict.fromkeys(["a", "b", "outdated"], "old")
    write(tmp_path, expected, "old")
    lock(tmp_path / locked)
    for spare in ("new-1", "new-2"):
        assert write(tmp_path, ["a", "b"], spare, outdated=["outdated"]) == tmp_path / spare
        assert f"are in {tmp_path / spare} instead" in caplog.text
        expected |= {f"{spare}/a": spare, f"{spare}/b": spare}
    assert contents(tmp_path) == expected


def test_a_moments_hold_by_a_virus_scanner_is_waited_out(tmp_path, lock):
    write(tmp_path, ["a"], "old")
    lock(tmp_path / "a", times=2)
    assert write_files(tmp_path, first=("a", "new")) == {"first": tmp_path / "a"}
    assert contents(tmp_path) == {"a": "new"}


def test_outputs_are_never_in_an_owner_only_folder(tmp_path):
    """On Windows they would keep its permissions."""
    out = tmp_path / "Zoé 東京"
    out.mkdir()
    with workshop(out) as work:
        assert {work.stat().st_mode, (work / "new").stat().st_mode} == {out.stat().st_mode}


def test_a_folder_that_only_looks_writable_is_refused_at_once(tmp_path, monkeypatch):
    def denied(*_, **__):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "mkdir", denied)
    with pytest.raises(InputError, match=r"Access is denied.*--out"):
        require_writable(tmp_path / "plan", "plan")


def test_an_impossible_folder_name_is_refused_at_once_and_a_trial_leaves_nothing(tmp_path):
    with pytest.raises(InputError, match="--out"):
        require_writable(tmp_path / "plans" / ("x" * 300), "plan")
    require_writable(tmp_path / "plans" / "May", "plan")
    assert not list(tmp_path.iterdir())
