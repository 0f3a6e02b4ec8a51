"""What makes a model unsound, and what only calls for a warning."""
