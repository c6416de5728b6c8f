"""Place, demand, patrols, working day, Plan: a file for each step."""
