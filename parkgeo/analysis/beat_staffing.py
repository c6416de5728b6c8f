"""The staffing curve of a plan of beats."""

import numpy as np
import pandas as pd

from parkgeo.analysis.staffing import curve_by_pace, curve_by_search
from parkgeo.pipeline.territory.beats import BeatPatrols, for_staff
from parkgeo.solvers.budget import Budget

_PACES = np.append(0, 2.0 ** (np.arange(-16, 13) / 6))


def estimated_beat_curve(patrols: BeatPatrols) -> pd.DataFrame:
    """Each beat's blocks are a round that takes one officer, and those that it leaves out are
    an idle one."""
    demand, beat, officers = patrols.demand, patrols.officer - 1, len(patrols.beats)
    left_out = demand.due & (patrols.frequency == 0)
    frequency = np.where(left_out, demand.daily, patrols.frequency)
    round_of = beat.clip(min=0) + officers * left_out
    work = np.bincount(round_of, frequency * patrols.task.loads[:, 0], 2 * officers)
    load = work / np.tile(work[:officers].clip(min=1e-9), 2)
    pace = np.column_stack([np.tile(_PACES, (2 * officers, 1)), np.repeat([1, 0], officers)])
    return curve_by_pace(demand, officers, frequency, round_of, pace, load)


def searched_beat_curve(patrols: BeatPatrols, budget: Budget) -> pd.DataFrame:
    def violations(count: int, share: Budget) -> float:
        return for_staff(patrols.demand, patrols.task, count, share).violations

    return curve_by_search(
        patrols.demand, len(patrols.beats), patrols.violations, violations, budget
    )
