"""Test plans, and the dates on which their rounds fall."""
