"""The search: simulated annealing, compiled with numba.

It starts from nearest-neighbour tours for each frequency, and has two kinds of move: `ruin` and
`stretches`. A tour always runs at the cheapest frequency that suits all its blocks, so any move can
put blocks on a faster route or slow a route down. Tours may pass a limit on the way, at a price
that adapts. `population` breeds several plans, and `regions` takes over in a very large city.
"""
