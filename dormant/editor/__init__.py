"""`dormant edit`: a model built and changed in the browser. Start at `server` and `workspace`."""
