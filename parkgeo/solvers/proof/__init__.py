"""Lower bounds and proofs: the linear relaxation, its cuts, and the MILP."""
