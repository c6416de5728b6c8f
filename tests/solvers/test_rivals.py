import threading
from functools import partial
from types import SimpleNamespace

import pytest

from parkgeo import cores
from parkgeo.solvers import budget as budgets
from parkgeo.solvers.budget import Budget
from parkgeo.solvers.rivals import best_of_each


@pytest.fixture
def with_cores(monkeypatch):
    return lambda count: monkeypatch.setattr(cores, "allowed", lambda: count)


def by_seed(name, budget):
    return (-budget.seed,), (name, budget.seed, budget.iterations)


def test_iterations_are_shared_by_size_and_the_cores_change_nothing(with_cores):
    attempts, found = [partial(by_seed, name) for name in "abc"], []
    for count in (1, 2, 16):
        with_cores(count)
        found.append(best_of_each(attempts, [1, 5, 2], Budget(iterations=80, seed=3)))
    assert found[0] == found[1] == found[2]
    names, seeds, iterations = zip(*found[0], strict=True)
    assert (names, iterations, len(set(seeds))) == (tuple("abc"), (10, 50, 20), 3)


def test_spare_cores_try_at_once_and_the_best_is_kept(with_cores):
    with_cores(6)
    all_there, seeds = threading.Barrier(6, timeout=60), {"a": set(), "b": set()}

    def attempt(name, budget):
        all_there.wait()
        seeds[name].add(budget.seed)
        return by_seed(name, budget)

    found = best_of_each([partial(attempt, name) for name in seeds], [1, 1], Budget(settles=True))
    assert [len(own) for own in seeds.values()] == [3, 3]
    assert [seed for _, seed, _ in found] == [max(own) for own in seeds.values()]


@pytest.mark.parametrize(("settles", "used"), [(True, 2), (False, 100)])
def test_a_given_limit_is_used_up_by_a_longer_try(with_cores, monkeypatch, settles, used):
    with_cores(1)
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(budgets, "time", clock)

    def attempt(budget):
        clock.now += (seconds := min(2 * budget.stamina, budget.seconds_left))
        return (-seconds,), seconds

    (longest,) = best_of_each([attempt], [1], Budget(100, settles=settles, started=0.0))
    assert (clock.now, longest) == (used, max(used - 2, 2))
