"""Choose the territory and the roster of a week, under whichever cap the objective has.

The roster is chosen by estimate. Its timetable then shows what drivers would really feel, and
where that misses a limit, the estimate is corrected and the roster chosen again.
"""

from dataclasses import replace

from parkgeo.pipeline.week.block_limits import under_block_limits
from parkgeo.pipeline.week.city_level import under_city_limit
from parkgeo.pipeline.week.standing import will_do, with_stored_roster
from parkgeo.pipeline.week.trials import NO_WORK, Found, Trials


def best_week(trials: Trials) -> Found:
    week, objective, stored = trials.outlook.week, trials.outlook.objective, trials.stored
    if stored and stored.can_stand and not trials.given.drawn:
        kept = with_stored_roster(trials, stored)
        if will_do(trials, kept, stored):
            return kept
    if trials.given.drawn and not week.most_hours:
        return _on_given_beats(trials)
    if objective.officers:
        territory, need = trials.territory_for(week.most_hours, trials.budget)
        return trials.worked(territory, need, trials.roster(need))
    if objective.holds_block_limits:
        return under_block_limits(trials)
    return under_city_limit(trials)


def _on_given_beats(trials: Trials) -> Found:
    """Each has its own officer whenever any of it is paid."""
    territory = trials.territory(trials.typical, trials.budget)
    need = replace(trials.outlook.need(), least_work=NO_WORK, on_shift={})
    need = replace(need, least_officers=trials.beats_at_work(territory))
    return trials.worked(territory, need, trials.roster(need))
