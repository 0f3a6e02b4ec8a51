"""Searches over any vectorised function."""
