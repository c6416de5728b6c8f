"""Every optimiser of routes: search, proof and bounds, mixed rounds and a fixed staff."""

from parkgeo.solvers.portfolio import solve

__all__ = ["solve"]
