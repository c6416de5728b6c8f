import pytest

from tests.sources.public.trial import CASES, score


@pytest.mark.parametrize("name", CASES)
def test_a_public_file_is_read_right_or_with_a_doubt_that_names_the_cause(tmp_path, name):
    result = score(CASES[name], tmp_path)
    assert result.outcome == CASES[name].get("outcome", "right"), result.detail
