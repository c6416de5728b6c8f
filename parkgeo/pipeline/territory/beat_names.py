"""Which blocks the given beats hold, and what each beat is called."""

import re
from itertools import count

import pandas as pd
from scipy.sparse import csr_array, eye_array, hstack
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from parkgeo.errors import InputError
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.territory.beats import BeatPatrols
from parkgeo.sources.beats import read_beats
from parkgeo.sources.drawn_beats import draws_beats, read_drawn_beats
from parkgeo.sources.values import id_key
from parkgeo.units import Ints


def given_beats(demand: Demand) -> tuple[dict[str, Ints], tuple[str, ...]]:
    """The blocks of each beat to be planned as it is drawn, if there are any, and notes."""
    settings = demand.settings
    if not (settings.beats and draws_beats(settings.beats)):
        return {}, ()
    drawn = read_drawn_beats(settings.beats, demand.blocks, demand.place.links, demand.due)
    cells = {
        name: blocks.to_numpy() for name, blocks in drawn.names.groupby(drawn.names).groups.items()
    }
    if settings.officers and settings.officers != len(cells):
        raise InputError(
            f"{settings.beats.name} holds {len(cells):,} beats, and each takes one officer, but "
            f"--officers is {settings.officers:,}. Leave out --officers to plan these beats, or "
            "--beats to draw new ones."
        )
    return {name: cells[name] for name in sorted(cells, key=_naturally)}, drawn.notes


def new_names(patrols: BeatPatrols) -> list[str]:
    """Those of the present beats with which they share the most spaces, and else numbers."""
    demand, lent = patrols.demand, {}
    taken: set[str] = set()
    if path := demand.settings.beats:
        stops = read_beats(
            path, demand.blocks, demand.place.links, demand.settings.shift.hours
        ).stops
        block = stops["block"].to_numpy()
        route, routes = pd.factorize(stops["route"], sort=True)
        shape = len(patrols.beats) + 1, len(routes)
        shared = csr_array((demand.spaces[block], (patrols.officer[block], route)), shape)
        lent = {officer: routes[match] for officer, match in _best_pairs(shared[1:]).items()}
        taken = set(map(id_key, routes))
    numbers = (name for name in map(str, count(1)) if name not in taken)
    return [lent.get(officer) or next(numbers) for officer in range(len(patrols.beats))]


def _best_pairs(shared: csr_array) -> dict[int, int]:
    """Match rows to columns so that the pairs share the most, and leave out those that share none.

    The table is sparse, since a full one grows with the square of the number of beats.
    """
    rows, columns = shared.shape
    # A column of its own, worth next to nothing, lets each row go without a partner.
    choices = hstack([shared, 1e-9 * eye_array(rows)], format="csr")
    choices.eliminate_zeros()
    pairs = zip(*min_weight_full_bipartite_matching(choices, maximize=True), strict=True)
    return {row: column for row, column in pairs if column < columns}


def _naturally(name: str) -> str:
    """So that beat 2 comes before beat 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name.casefold())
