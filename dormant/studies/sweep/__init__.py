"""Recommendation tables over consequence classes and dams. Start at `study`."""
