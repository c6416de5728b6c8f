"""What a program calls: one short function for each command."""
