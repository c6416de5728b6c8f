"""How run.py sets up its environment."""

import pytest

import run


def test_uv_is_given_the_index_that_pip_would_use():
    listing = "install.index-url='http://127.0.0.1/b'\nglobal.index-url='http://127.0.0.1/a'"
    assert run.uv_variables(listing)["UV_INDEX_URL"] == "http://127.0.0.1/b"


@pytest.mark.parametrize(
    "option",
    [
        "global.no-index",
        "global.extra-index-url",
        ":env:.find-links",
        ":env:.proxy",
        "install.require-hashes",
    ],
)
def test_an_option_that_uv_would_not_obey_leaves_the_work_to_pip(option):
    assert run.uv_variables(f"global.index-url='http://127.0.0.1/a'\n{option}='1'") is None


def test_pip_installs_once_where_uv_is_not_to_be_had(tmp_path, monkeypatch):
    called = []
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "make_environment", lambda with_pip: None)
    monkeypatch.setattr(run, "quietly", lambda command: "" if "config" in command else None)
    monkeypatch.setattr(run, "call", lambda command, cwd: called.append(command))
    run.set_up(for_development=False)
    run.set_up(for_development=False)
    assert [command[2:4] + command[-2:] for command in called] == [
        ["pip", "install", "--editable", "."]
    ]
    assert [path.name[:9] for path in tmp_path.iterdir()] == ["installed"]
