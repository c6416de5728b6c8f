"""Mixed rounds: tours that leave in turn, with busy blocks on each and quiet blocks on one."""
