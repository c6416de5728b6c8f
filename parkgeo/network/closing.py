"""Take closed edges out of the turn graph, and out of the blocks those that it no longer serves.

Edges, stretches and states keep their numbers, so every other block stays as it was.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from parkgeo.network.blocks import Blocks, main_block_ids
from parkgeo.network.parts import NO_PART, find_parts
from parkgeo.network.streets import StreetNetwork
from parkgeo.network.turns import Path
from parkgeo.units import Bools


def without_edges(network: StreetNetwork, is_closed: Bools) -> StreetNetwork:
    """Return the network with no turn into or out of these edges, which are marked `closed`."""
    state_edge = network.state_arc // 2
    is_open = ~is_closed[state_edge[network.turns]].any(axis=1)
    turns = network.turns[is_open]
    state_part, in_part = find_parts(turns, network.edges.length.to_numpy()[state_edge])
    network = replace(
        network,
        edges=network.edges.assign(closed=is_closed),
        state_part=state_part,
        turns=turns[in_part],
        is_u_turn=network.is_u_turn[is_open][in_part],
    )
    return replace(network, stretches=network.stretches.assign(**_passes_left(network)))


def _passes_left(network: StreetNetwork) -> dict[str, tuple[int | Path, ...]]:
    """Return each stretch's `part`, `forward` and `backward` among the turns that are left."""
    arc_of, part_of = network.state_arc.tolist(), network.state_part.tolist()
    onward = {(before, arc_of[after]): after for before, after in network.turns.tolist()}
    states_of = defaultdict(list)
    for state in np.flatnonzero(network.state_part != NO_PART).tolist():
        states_of[arc_of[state]].append(state)

    def still_open(path: Path) -> Path:
        """The only way left into a stretch may be one that begins a turn restriction."""
        for first in states_of[arc_of[path[0]]] if path else ():
            states = [first]
            for state in path[1:]:
                states.append(onward.get((states[-1], arc_of[state]), -1))
            if -1 not in states:
                return tuple(states)
        return ()

    rows = []
    for before in network.stretches[["forward", "backward"]].to_numpy():
        paths = [still_open(path) for path in before]
        part = min((part_of[path[0]] for path in paths if path), default=NO_PART)
        rows.append((part, *(path if path and part_of[path[0]] == part else () for path in paths)))
    return dict(zip(("part", "forward", "backward"), zip(*rows, strict=True), strict=True))


def without_blocks(blocks: Blocks, reasons: pd.Series) -> Blocks:
    """Drop each block that has a reason, and give it to the records that are then on no block."""
    is_kept = reasons.isna().to_numpy()
    links = blocks.links[is_kept[blocks.links["block"]]].reset_index(drop=True)
    links["block"] = (is_kept.cumsum() - 1)[links["block"]]
    records = blocks.records
    block_id = main_block_ids(links, records.index)
    why = records["block_id"].map(reasons.set_axis(blocks.table["block_id"])).where(block_id.isna())
    records = records.assign(block_id=block_id, skip_reason=records["skip_reason"].fillna(why))
    table = blocks.table[is_kept].reset_index(drop=True)
    return replace(blocks, table=table, links=links, records=records)
