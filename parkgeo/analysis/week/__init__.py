"""A week that has been worked, as a plan: its figures, its shifts and its place beside today."""
