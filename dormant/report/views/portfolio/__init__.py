"""Views of many models at once: the tables of a sweep and of a budget."""
