"""The kinds of value in a model, and how people write them."""
