"""Rebuild a week from the files that it writes, and check its rules and its figures."""

import json
import re
from itertools import groupby, pairwise

import numpy as np
import pandas as pd
import pyogrio
import pytest

from parkgeo.sources.hours import paid_windows

WEEK = 7 * 1440


def minutes(day, start, end):
    return np.arange(round((24 * day + start) * 60), round((24 * day + end) * 60)) % WEEK


def audit(folder):
    """Return the summary of a week that keeps every rule."""
    summary = json.loads((folder / "summary.json").read_bytes())
    rule = {name: entry["value"] for name, entry in summary["settings"].items()}
    roster = pd.read_csv(folder / "roster.csv", dtype={"beat_id": "str"})
    names = ("blocks", "tours", "visits", "breaks", "shift_blocks")
    layers = {n: pyogrio.read_dataframe(folder / "plan.gpkg", layer=n) for n in names}
    for _, own in roster.sort_values("day").groupby("officer"):
        check_person(own, rule)
    for duty in roster.itertuples():
        check_duty(duty, layers, rule, folder)
    check_coverage(summary, roster, layers)
    if "beat_id" in roster:
        check_beats(layers, pyogrio.read_dataframe(folder / "plan.gpkg", layer="posts"))

    hours = (roster["end_h"] - roster["start_h"]).sum()
    fte = min(hours / rule["weekly_hours"] / (1 - rule["leave"]), rule["staff"] or np.inf)
    assert (summary["week"]["paid_hours"], summary["fte"]) == (hours, pytest.approx(fte))
    assert summary["staff"] == max(roster["officer"].nunique(), np.ceil(fte - 1e-9))
    wages = 52 * fte * rule["weekly_hours"] * rule["wage"] * (1 + rule["benefits"])
    weeks = 52 - rule["holidays"] / roster["day"].nunique()
    vehicles = weeks * layers["tours"]["miles"].sum() * rule["vehicle_cost_per_mile"]
    assert summary["cost_per_year"] == pytest.approx(wages + vehicles)
    return summary


def check_person(own, rule):
    start, end = (24 * own["day"].to_numpy() + own[c].to_numpy() for c in ("start_h", "end_h"))
    hours = (end - start).sum() / rule["weekly_hours"]
    assert hours <= 1 and set(own["contract"]) == {"full-time" if hours >= 0.9 else "part-time"}
    assert ((np.roll(start, -1) - end) % 168 >= rule["rest_hours"]).all()
    worked = {int(hour // 24) % 7 for edge in (start, end - 1e-6) for hour in edge}
    twice_round = groupby(day % 7 not in worked for day in range(14))
    assert 7 - len(worked) >= rule["days_off"]
    assert max(len(list(days)) for is_off, days in twice_round if is_off) >= rule["days_off"]


def check_duty(duty, layers, rule, folder):
    tours, breaks, visits = (
        own[(own["day"] == duty.day) & (own["officer"] == duty.officer)]
        for own in map(layers.get, ("tours", "breaks", "visits"))
    )
    times = sorted(pd.concat([tours, breaks])[["start_h", "end_h"]].to_numpy().tolist())
    edges = [duty.start_h, *np.ravel(times), duty.end_h]
    assert all(later >= earlier - 1e-6 for earlier, later in pairwise(edges))
    assert (breaks["end_h"] - breaks["start_h"]).sum() * 60 == pytest.approx(rule["break_minutes"])
    assert tours["from_depot"].iloc[0] and tours["to_depot"].iloc[-1]
    assert (tours["to_depot"][:-1].to_numpy() == tours["from_depot"][1:].to_numpy()).all()
    assert (visits["time_h"][1:].to_numpy() >= visits["leave_h"][:-1].to_numpy() - 1e-9).all()

    sheets = folder / "sheets" / f"shift-{duty.shift}"
    name = f"officer-{duty.officer:02}.csv"
    (card,) = [*sheets.glob(name), *sheets.glob(f"day-*-{duty.weekday}/{name}")]
    assert re.findall(r"\bB\d{4}\b", card.read_text("utf-8")) == visits["block_id"].tolist()


def check_coverage(summary, roster, layers):
    blocks, visits = layers["blocks"], layers["visits"]
    paid, on_duty = np.zeros((len(blocks), WEEK), dtype=bool), np.zeros(WEEK, dtype=bool)
    for duty in roster.itertuples():
        on_duty[minutes(duty.day - 1, duty.start_h, duty.end_h)] = True
    for own, hours in zip(paid, blocks["paid_hours"], strict=True):
        for day in range(7):
            for window in paid_windows(hours, day):
                own[minutes(day, *window)] = True
    minute = ((24 * (visits["day"] - 1) + visits["time_h"]) * 60 + 1e-6).astype(int) % WEEK
    assert paid[pd.Index(blocks["block_id"]).get_indexer(visits["block_id"]), minute].all()
    patrolled = (paid & on_duty).sum(axis=1) * blocks["block_id"].isin(visits["block_id"])
    space_minutes = blocks["spaces"] * paid.sum(axis=1)
    covered = blocks["spaces"] @ patrolled / space_minutes.sum()
    assert summary["paid_hours_covered"] == pytest.approx(covered, abs=0.002)
    mean = np.average(blocks["violation"], weights=space_minutes)
    assert summary["violation_share"] == pytest.approx(mean)


def check_beats(layers, posts):
    """A block has one beat all week, and is visited only by whoever then answers for that beat."""
    beat = layers["blocks"].set_index("block_id")["beat_id"]
    assert layers["shift_blocks"]["beat_id"].equals(layers["shift_blocks"]["block_id"].map(beat))
    visits = layers["visits"].assign(beat_id=layers["visits"]["block_id"].map(beat))
    held = visits.reset_index().merge(posts, on=["day", "officer", "beat_id"])
    held = held[held["time_h"].between(held["start_h"] - 1e-6, held["end_h"])]
    assert held["index"].nunique() == len(visits)
    # A beat goes unreached only in a stretch that has time for fewer blocks than it has beats.
    reached = held.groupby(["day", "officer"])["beat_id"].agg(set)
    for (day, officer, start), own in posts.groupby(["day", "officer", "start_h"]):
        made = held[
            (held["day"] == day) & (held["officer"] == officer) & (held["start_h"] == start)
        ]
        assert set(own["beat_id"]) <= reached[day, officer] or len(made) < len(own)
    for _, own in posts.groupby("beat_id"):
        answered = np.concatenate(
            [minutes(p.day - 1, p.start_h, p.end_h) for p in own.itertuples()]
        )
        assert len(set(answered)) == len(answered)
