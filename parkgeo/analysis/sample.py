"""Choose the blocks of a street count."""

import numpy as np
import pandas as pd

from parkgeo.pipeline.demand import Demand


def count_sample(demand: Demand, size: int) -> pd.DataFrame:
    """Every so many paid blocks along a curve through the city, which also orders the walk.

    Each block has the same chance, so the cars counted in violation over the spaces counted is a
    fair estimate for the whole.
    """
    links, blocks = demand.place.links, demand.blocks
    own = links.sort_values("spaces", kind="stable").groupby("block")["record_id"].last()
    paid = blocks.assign(meter_id=own)[demand.due]
    if len(paid) > size:
        start = np.random.default_rng(demand.settings.seed).random()
        chosen = ((start + np.arange(size)) * len(paid) / size).astype(int)
        paid = paid.iloc[paid.hilbert_distance().argsort().to_numpy()[chosen]]
    columns = ["block_id", "street", "from_street", "to_street", "meter_id", "spaces", "kind"]
    return pd.DataFrame(paid[columns]).reset_index(drop=True)
