"""The streets, the metered blocks on them, and when those are paid."""

from parkgeo.pipeline.place.finding import Place, find_place, skip_counts

__all__ = ["Place", "find_place", "skip_counts"]
