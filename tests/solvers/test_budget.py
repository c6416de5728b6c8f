import signal

import pytest

from parkgeo.solvers.budget import Budget


def test_a_first_ctrl_c_ends_every_search_and_a_second_ends_the_run():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    budget = Budget(seconds=1000)
    part = budget.part(0.5)
    try:
        with budget.interruptible():
            signal.raise_signal(signal.SIGINT)
            assert budget.seconds_left == part.seconds_left == 0
            with pytest.raises(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_parts_share_the_iterations():
    budget = Budget(iterations=100)
    assert (budget.part(0.25).iterations, budget.rest(budget.part(0.25)).iterations) == (25, 75)
