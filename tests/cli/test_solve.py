import json
import subprocess
import sys

import pytest

from parkgeo.cli.solve import solve
from parkgeo.errors import InputError
from tests.support import SHARED, run_parkgeo

INSTANCE = {
    "frequencies": [2, 1],
    "cost_per_mile": 0.5,
    "max_routes": 1,
    "max_tour_miles": None,
    "depot": {"x": 0, "y": 0},
    "blocks": [
        {"id": "Töölö", "x": 3, "y": 0, "inspection_cost": 1, "required_frequency": 0.7},
        {"id": 7, "x": 3, "y": 4, "inspection_cost": 3, "required_frequency": 2},
    ],
}
FIRST, SECOND = INSTANCE["blocks"]
OPTIMA = {
    "plane-15": 60.527734,
    "plane-17": 69.335978,
    "streets-17": 20.510867,
    "plane-17-short-tours": 68.792455,
    "plane-60": 199.779706,
    "streets-60": 39.853685,
    "plane-100": 299.413605,
}


def write(folder, encoding="utf-8", **changes):
    path = folder / "instance.json"
    path.write_text(json.dumps(INSTANCE | changes, ensure_ascii=False), encoding=encoding)
    return path


def solve_and_check(name, folder, **options):
    instance, plan = SHARED / "benchmarks" / "instances" / f"{name}.json", folder / "plan.json"
    solve(instance, plan, **options)
    checker = SHARED / "benchmarks" / "check_solution.py"
    subprocess.run([sys.executable, checker, instance, plan], check=True)
    return json.loads(plan.read_text())


@pytest.mark.slow
def test_the_command_writes_the_plan_and_prints_both_gaps(tmp_path):
    instance = write(tmp_path, distances=[[0, 9, 1], [1, 0, 9], [9, 1, 0]], max_tour_mile=1)
    run = run_parkgeo("solve", instance, "--out", tmp_path / "new" / "plan.json")
    assert run.returncode == 0, run.stderr
    assert 'Did you mean "max_tour_miles"?' in run.stderr
    assert "0.00% of the total, 0.00% of the avoidable cost" in run.stdout
    assert json.loads((tmp_path / "new" / "plan.json").read_text()) == {
        "status": "optimal",
        "cost": 11,
        "lower_bound": 11,
        "routes": [{"frequency": 2, "blocks": [7, "Töölö"]}],
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_encoding_makes_no_difference(tmp_path, encoding):
    solve(write(tmp_path, encoding), tmp_path / "plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (plan["cost"], set(plan["routes"][0]["blocks"])) == (20, {7, "Töölö"})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_tour_miles": 9}, 'Raise "max_tour_miles" to at least 10'),
        ({"max_tour_miles": 11}, 'Raise "max_routes" or "max_tour_miles"'),
        ({"max_routes": 0}, '"max_routes" cannot be 0'),
        ({"frequencies": [1]}, 'block "7" requires 2.0 patrols'),
        ({"frequencies": []}, r'"frequencies" cannot be \[\]'),
        ({"cost_per_mile": float("nan")}, '"cost_per_mile" cannot be NaN'),
        ({"blocks": [FIRST, FIRST]}, '2 blocks have the id "Töölö"'),
        ({"blocks": [FIRST, {"id": 1}]}, r'"blocks\[1\].inspection_cost" is missing'),
        ({"blocks": [FIRST | {"x": None}]}, 'block "Töölö" needs "x" and "y"'),
        ({"distances": [[0, 1], [1, 0]]}, "needs 3 rows of 3 numbers"),
        ({"distances": [[0, 1, -1]] * 3}, r'"distances\[0\]\[2\]" cannot be -1'),
    ],
)
def test_a_bad_instance_is_explained_and_the_earlier_plan_kept(tmp_path, changes, message):
    earlier = json.dumps({"status": "optimal", "cost": 1, "lower_bound": 1, "routes": []})
    (tmp_path / "plan.json").write_text(earlier)
    with pytest.raises(InputError, match=message):
        solve(write(tmp_path, **changes), tmp_path / "plan.json")
    assert (tmp_path / "plan.json").read_text() == earlier


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "not valid JSON"), (b"[]", "not an instance"), (b'{"a": "\xe4"}', "not UTF-8")],
)
def test_a_file_that_is_no_instance_is_explained(tmp_path, content, message):
    (tmp_path / "instance.json").write_bytes(content)
    with pytest.raises(InputError, match=message):
        solve(tmp_path / "instance.json", tmp_path / "plan.json")


def test_the_instance_is_not_overwritten(tmp_path):
    with pytest.raises(InputError, match="the instance itself"):
        solve(write(tmp_path), tmp_path / "instance.json")


@pytest.mark.needs("shared")
@pytest.mark.parametrize(("name", "optimum"), OPTIMA.items())
def test_the_known_optima_are_proved(tmp_path, name, optimum):
    plan = solve_and_check(name, tmp_path, iterations=500, solver="exact")
    assert (plan["status"], plan["cost"]) == ("optimal", pytest.approx(optimum, abs=1e-6))


@pytest.mark.needs("shared")
@pytest.mark.parametrize(
    "name", ["streets-300", "plane-300", "plane-1000", "plane-1000-slow-checks", "plane-3000"]
)
def test_plans_for_the_large_instances_pass_the_checker(tmp_path, name):
    assert solve_and_check(name, tmp_path, iterations=20)["status"] == "feasible"
