import pytest

from parkgeo import InputError
from parkgeo.staging import keep_additions, require_writable, staged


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
