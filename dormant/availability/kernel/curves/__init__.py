"""The unavailability of one unit over time, for each kind of unit."""
