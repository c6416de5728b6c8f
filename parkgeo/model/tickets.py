"""A log's tickets as arrays, by which today's patrols are measured."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from parkgeo.units import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Tickets:
    """Every valid ticket of the citation logs, of every kind of offense. Arrays are by ticket."""

    block: Ints
    """-1 for a ticket that is on none of the blocks."""
    start: Floats
    is_counted: Bools
    """Whether its offense is one of meters or time limits. The plan fits those on a block."""
    is_time_limit: Bools
    """Whether it is a counted ticket for staying too long, as against not paying."""
    badge: Ints
    """A number for its officer that says nothing of who they are; -1 where the log has none."""
    fine: Floats
    """NaN where the log has none."""


def tickets_in(rows: pd.DataFrame, blocks: Ints) -> Tickets:
    """`blocks` has each unit's block."""
    badge = rows["badge"].to_numpy()
    return Tickets(
        block=np.append(blocks, -1).astype(np.int32)[rows["unit"].to_numpy().clip(min=-1)],
        badge=pd.Index(pd.unique(badge[badge != 0])).get_indexer(badge).astype(np.int32),
        **{
            name: rows[name].to_numpy() for name in ("start", "is_counted", "is_time_limit", "fine")
        },
    )
