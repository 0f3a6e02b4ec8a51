"""Risk over pool levels, and what a rehabilitation takes off it. Start at `study`."""
