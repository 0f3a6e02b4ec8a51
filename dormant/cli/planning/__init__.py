"""Commands that find a test plan."""
