"""What `sweep` and `budget` share: a search for each of many models, kept as it is done."""
