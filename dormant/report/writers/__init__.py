"""Views to the terminal, and to files."""
