import math

import pytest

from parkgeo.errors import InfeasibleError
from parkgeo.solvers import solve
from tests.solvers.problems import awkward, brute_force


@pytest.mark.parametrize("blocks", [1, 2, 3, 4, 5])
def test_the_answer_is_the_brute_force_optimum_or_a_proof_that_there_is_none(blocks):
    outcomes = set()
    for seed in range(60):
        problem = awkward(blocks, seed)
        least = brute_force(problem)
        outcomes.add(math.isfinite(least))
        if math.isfinite(least):
            solution = solve(problem)
            assert problem.is_valid(solution.routes), seed
            assert (solution.status, solution.cost) == ("optimal", pytest.approx(least)), seed
        else:
            with pytest.raises(InfeasibleError, match="No plan exists"):
                solve(problem)
    assert outcomes == {True, False}
