"""Questions put to a place or a plan: estimates, what-ifs, simulation and present beats."""
