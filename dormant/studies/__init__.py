"""One question a file, each with a plain result."""
