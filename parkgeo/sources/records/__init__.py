"""A city's logs of what drivers do: stays, overstays, payments, citations and counts."""
