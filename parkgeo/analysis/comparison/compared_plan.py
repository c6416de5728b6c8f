"""One of the two plans, in the same terms whichever release stored it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.pipeline.revision.earlier import EarlierPlan
from parkgeo.settings import Settings

_OF_A_BLOCK = ("from_street", "to_street", "kind", "side", "time_limit", "paid_hours", "route_id")


@dataclass(frozen=True, eq=False)
class ComparedPlan(EarlierPlan):
    def setting(self, name: str) -> Any:
        return self.summary["settings"].get(name, {}).get("value")

    @cached_property
    def settings(self) -> Settings:
        """Those that say how to show money and distances."""
        return Settings(currency=self.setting("currency"), units=self.setting("units"))

    @property
    def unit(self) -> str:
        """What a block belongs to."""
        return "beat" if self.summary.get("patrol") == "beats" else "route"

    @cached_property
    def assigned(self) -> gpd.GeoDataFrame:
        """The blocks, each with the name of its beat or route as `owner`, or "" for none."""
        # A beat_id may have been typed over since, and the cards know nothing of that.
        column = "planned_beat_id" if self.unit == "beat" else "route_id"
        blocks = self.layer("blocks", "block_id", "street", "spaces", *_OF_A_BLOCK, column)
        is_unusable = blocks["block_id"].duplicated() | blocks["block_id"].isna()
        is_unusable |= blocks.geometry.isna() | blocks.geometry.is_empty | blocks["spaces"].isna()
        if blocks.empty or is_unusable.any():
            raise InputError(
                f"The blocks of {self.folder / 'plan.gpkg'} have been edited, and not all have a "
                "line, spaces and an id of their own. Plan again with that file as --meters."
            )
        source = self._of_main_shift("shift_blocks") if self._differs_by_shift else blocks
        names = source.set_index("block_id")[column].dropna()
        names = (names.astype(int) if self.unit == "route" else names).astype(str)
        return blocks.assign(owner=blocks["block_id"].map(names.to_dict()).fillna("").astype(str))

    @cached_property
    def beats(self) -> gpd.GeoDataFrame | None:
        if self.unit != "beat":
            return None
        return self._of_main_shift("beats") if self._differs_by_shift else self.layer("beats")

    @cached_property
    def _differs_by_shift(self) -> bool:
        """A week of the second release has other beats or routes in each shift."""
        return self.is_week and self.optional_layer("stops") is None

    def _of_main_shift(self, name: str) -> pd.DataFrame:
        layer = self.layer(name, "shift")
        return layer[layer["shift"] == self.main_shift].reset_index(drop=True)
