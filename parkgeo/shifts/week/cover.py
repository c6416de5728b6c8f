"""Give the beats of those who are off to their neighbors, and leave every other post alone."""

from collections.abc import Collection, Mapping

from parkgeo.shifts.week.posts import Duty, Post, Workloads

_ALREADY_CHANGED = 0.2
"""The load, as a share of an officer, that it is worth to have one new card fewer."""


def covering_posts(
    posts: Mapping[Duty, Mapping[int, Post]], absent: Collection[Duty], work: Workloads
) -> dict[Duty, dict[int, Post]]:
    """Return the new posts of those who cover. A beat stays with one until the crew changes."""
    changed: dict[Duty, dict[int, Post]] = {}

    def burden(duty: Duty, beat: int, slot: int) -> float:
        post = list(changed.get(duty, posts[duty]).get(slot, ()))
        apart = abs(work.middles[post] - work.middles[beat]).min() if post else 0.0
        load = work.load[slot, post].sum() + 2 * apart * work.rate[slot, beat]
        return float(load - _ALREADY_CHANGED * (duty in changed))

    for away in sorted(absent):
        takers, crew = dict[int, Duty](), list[Duty]()
        for slot in away.shift.slots.tolist():
            present = [duty for duty in posts if duty not in absent and slot in duty.shift.slots]
            takers, crew = takers if present == crew else {}, present
            for beat in posts[away].get(slot, ()) if present else ():
                if beat not in takers:
                    takers[beat] = min(present, key=lambda duty: burden(duty, beat, slot))
                own = changed.setdefault(takers[beat], dict(posts[takers[beat]]))
                own[slot] = tuple(sorted((*own.get(slot, ()), beat)))
    return changed
