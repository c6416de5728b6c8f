import signal

import pytest

from parkgeo.shifts.effort import Effort


def test_a_first_ctrl_c_ends_every_search_and_a_second_ends_the_run():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    effort = Effort(seconds=1000)
    part = effort.part(0.5)
    try:
        with effort.interruptible():
            signal.raise_signal(signal.SIGINT)
            assert effort.seconds_left == part.seconds_left == 0
            with pytest.raises(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_parts_share_the_iterations():
    effort = Effort(iterations=100)
    assert (effort.part(0.25).iterations, effort.rest(effort.part(0.25)).iterations) == (25, 75)
