import pytest

from tests.sources.public.trial import CASES, score

READ = [name for name, case in CASES.items() if case.get("outcome") != "silently wrong"]


@pytest.mark.parametrize("name", READ)
def test_a_public_file_is_read_right_or_with_a_doubt_that_names_the_cause(tmp_path, name):
    result = score(CASES[name], tmp_path, fits=False)
    assert result.outcome == CASES[name].get("outcome", "right"), result.detail
