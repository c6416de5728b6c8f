"""The beats that the user gave: either ones to plan as they are drawn, or today's to score."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import pandas as pd
from scipy.sparse import csr_array, eye_array, hstack
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from parkgeo.errors import InputError
from parkgeo.notes import Kind, Note
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.territory.pins import Pins
from parkgeo.sources.beats import read_beats
from parkgeo.sources.drawn_beats import draws_beats, read_drawn_beats
from parkgeo.sources.values import id_key
from parkgeo.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class GivenBeats:
    drawn: dict[str, Ints] = field(default_factory=dict)
    """By name, the blocks of each beat that is to be planned."""
    present: pd.DataFrame | None = None
    """A row for each block of each of today's beats: block, route, frequency and order."""
    notes: Sequence[str] = ()
    pins: Pins | None = None

    def names_for(self, beat_of: Ints, spaces: Floats) -> list[str]:
        """Name beats as they were drawn, or after the present beat that has most of their spaces.

        `beat_of` numbers each block's beat from 1. Those that get no name are numbered.
        """
        if self.drawn:
            return list(self.drawn)
        lent, taken = {}, set()
        if self.present is not None:
            block = self.present["block"].to_numpy()
            route, routes = pd.factorize(self.present["route"], sort=True)
            shape = beat_of.max() + 1, len(routes)
            shared = csr_array((spaces[block], (beat_of[block], route)), shape)
            lent = {beat: routes[match] for beat, match in _best_pairs(shared[1:]).items()}
            taken = set(map(id_key, routes))
        numbers = (name for name in map(str, count(1)) if name not in taken)
        return [lent.get(beat) or next(numbers) for beat in range(beat_of.max())]


def read_given_beats(demand: Demand) -> GivenBeats:
    pins = Pins.read(demand)
    pins.require_enough(demand.settings.officers)
    return replace(_beats(demand), pins=pins)


def _beats(demand: Demand) -> GivenBeats:
    settings, links = demand.settings, demand.place.links
    if not (path := settings.beats):
        return GivenBeats()
    is_drawn = draws_beats(path)
    if is_drawn and settings.patrol == "beats":
        drawn = read_drawn_beats(path, demand.blocks, links, demand.due)
        cells = drawn.names.groupby(drawn.names).groups
        if settings.officers and settings.officers != len(cells):
            raise InputError(
                f"{path.name} holds {len(cells):,} beats, and each takes one officer, but "
                f"--officers is {settings.officers:,}. Leave out --officers to plan these beats, "
                "or --beats to draw new ones."
            )
        in_order = {name: cells[name].to_numpy() for name in sorted(cells, key=_naturally)}
        return GivenBeats(drawn=in_order, notes=drawn.notes)
    present = read_beats(path, demand.blocks, links, settings.shift.hours)
    if not demand.due[present.stops["block"]].any():
        raise InputError(
            f"No block of {path.name} is paid in the shift {settings.shift}. "
            "Give the --shift and --day that these beats are for."
        )
    caveats = [Note(Kind.BEATS_SCORED_AS_ROUTES, file=path.name)] if is_drawn else []
    return GivenBeats(present=present.stops, notes=(*present.notes, *caveats))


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
