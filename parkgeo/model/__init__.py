"""Numbers only: how drivers behave, and the patrol problem that follows."""
