"""What records show of the streets before the plan."""
