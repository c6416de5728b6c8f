"""How run.py sets up its environment."""

import sys

import pytest

import run


def test_uv_is_given_the_indexes_that_pip_would_use(tmp_path, monkeypatch):
    (tmp_path / "pip.conf").write_text(
        "[global]\nindex-url = http://127.0.0.1/a\nretries = 2\n"
        "[install]\nindex-url = http://127.0.0.1/b\nextra-index-url =\n  file:///c\n  file:///d\n"
        "find-links = /overruled\n[download]\nindex-url = http://127.0.0.1/e\n"
    )
    monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "pip.conf"))
    monkeypatch.setenv("PIP_FIND_LINKS", "/f /g")
    listing = run.quietly([sys.executable, "-m", "pip", "config", "list"]).splitlines()
    # This computer's own configuration is listed too.
    own = (line for line in listing if "index-url" in line or "links" in line or "retries" in line)
    variables = run.uv_variables("\n".join(n for n in own if ":env:" not in n or "links" in n))
    assert variables["UV_INDEX_URL"] == "http://127.0.0.1/b"
    assert variables["UV_EXTRA_INDEX_URL"] == "file:///c file:///d"
    assert variables["UV_FIND_LINKS"] == "/f,/g"


@pytest.mark.parametrize("option", ["global.no-index", ":env:.proxy", "install.require-hashes"])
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
