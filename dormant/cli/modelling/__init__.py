"""Commands that help to build a model."""
