"""Paid districts: polygons that stand in for a meter file, each with its own terms."""

from parkgeo.sources.districts.packaged import packaged_districts
from parkgeo.sources.districts.reading import has_terms, read_districts

__all__ = ["has_terms", "packaged_districts", "read_districts"]
