import errno
import os
import time
from pathlib import Path

import pytest

from parkgeo import InputError
from parkgeo.staging import keep_additions, require_writable, staged, write_files


def contents(folder):
    return {path.name: path.is_dir() or path.read_text() for path in folder.iterdir()}


def write(folder, names, then=None):
    with staged(folder) as new:
        for name in names:
            (new / name).write_text("new")
        if then:
            raise then


def test_new_files_replace_their_namesakes_and_nothing_else(tmp_path):
    for name in ("plan.gpkg", "plan.gpkg-wal", "mine.txt"):
        (tmp_path / name).write_text("old")
    write(tmp_path, ["plan.gpkg"])
    assert contents(tmp_path) == {"plan.gpkg": "new", "mine.txt": "old"}


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError])
def test_a_failure_while_writing_changes_nothing(tmp_path, failure):
    (tmp_path / "a").write_text("old")
    with pytest.raises(failure):
        write(tmp_path, ["a"], then=failure)
    assert contents(tmp_path) == {"a": "old"}


def test_a_file_that_cannot_be_replaced_brings_the_others_back(tmp_path):
    (tmp_path / "a").write_text("old")
    (tmp_path / "b").mkdir()
    with pytest.raises(InputError, match="Cannot replace"):
        write(tmp_path, ["a", "b"])
    assert contents(tmp_path) == {"a": "old", "b": True}


def test_an_output_folder_below_a_file_is_refused_at_once(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(InputError, match="--out"):
        require_writable(tmp_path / "a" / "plan")


def test_outdated_files_go_and_a_users_own_files_stay(tmp_path):
    (tmp_path / "sheets").mkdir()
    for name in ("simulation.json", "sheets/officer-09.csv", "sheets/my notes.txt"):
        (tmp_path / name).write_text("old")
    with staged(tmp_path, outdated=["simulation.json"]) as new:
        keep_additions(tmp_path / "sheets", new / "sheets", ["officer-*.csv"])
    assert contents(tmp_path) == {"sheets": True}
    assert contents(tmp_path / "sheets") == {"my notes.txt": "old"}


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
    (tmp_path / "sheets").mkdir()
    for name in ("staffing.csv", "sheets/officer-01.csv"):
        (tmp_path / name).write_text("old")
    require_writable(tmp_path)
    assert not caplog.text
    lock(tmp_path / "sheets" / "officer-01.csv")
    require_writable(tmp_path)
    assert "officer-01.csv is open" in caplog.text and "staffing" not in caplog.text
    assert contents(tmp_path) == {"staffing.csv": "old", "sheets": True}


@pytest.mark.parametrize("locked", ["b", "outdated"])
def test_outputs_that_cannot_replace_the_old_are_kept_beside_them(tmp_path, lock, caplog, locked):
    old = dict.fromkeys(["a", "b", "outdated"], "old")
    for name in old:
        (tmp_path / name).write_text("old")
    lock(tmp_path / locked)
    for spare in ("new-1", "new-2"):
        paths = write_files(tmp_path, ["outdated"], first=("a", spare), second=("b", spare))
        assert paths == {"first": tmp_path / spare / "a", "second": tmp_path / spare / "b"}
        assert contents(tmp_path / spare) == {"a": spare, "b": spare}
        assert f"are in {tmp_path / spare} instead" in caplog.text
    assert contents(tmp_path) == old | {"new-1": True, "new-2": True}


def test_a_moments_hold_by_a_virus_scanner_is_waited_out(tmp_path, lock):
    (tmp_path / "a").write_text("old")
    lock(tmp_path / "a", times=2)
    write_files(tmp_path, first=("a", "new"))
    assert contents(tmp_path) == {"a": "new"}


def test_outputs_are_never_in_an_owner_only_folder(tmp_path):
    """On Windows they would keep its permissions."""
    out = tmp_path / "Zoé 東京"
    out.mkdir()
    with staged(out) as new:
        assert {new.stat().st_mode, new.parent.stat().st_mode} == {out.stat().st_mode}


def test_a_folder_that_only_looks_writable_is_refused_at_once(tmp_path, monkeypatch):
    def denied(*_, **__):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "mkdir", denied)
    with pytest.raises(InputError, match=r"Access is denied.*--out"):
        require_writable(tmp_path / "plan")


def test_an_impossible_folder_name_is_refused_at_once_and_a_trial_leaves_nothing(tmp_path):
    with pytest.raises(InputError, match="--out"):
        require_writable(tmp_path / "plans" / ("x" * 300))
    require_writable(tmp_path / "plans" / "May")
    assert contents(tmp_path) == {}
