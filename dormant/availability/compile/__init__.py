"""From a model to the tables that the kernel runs; start at `compiler`."""
