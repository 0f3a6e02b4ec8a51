"""Commands that assess one plan."""
