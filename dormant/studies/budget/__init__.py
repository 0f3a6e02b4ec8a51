"""One test budget, shared among many dams."""
