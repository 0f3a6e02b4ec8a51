"""Where the model on screen comes from, and where it is saved."""
