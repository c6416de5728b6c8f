"""The steps between a place and its plan, which join the numbers to the streets."""
