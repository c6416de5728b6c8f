"""Going on from a stored plan: its settings, block ids, loops and roster."""
