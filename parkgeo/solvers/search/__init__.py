"""The search: simulated annealing, compiled with numba."""
