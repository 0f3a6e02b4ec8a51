"""A list of dates of its own for each test: the search, the result, and planning again."""
