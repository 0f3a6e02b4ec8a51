"""Views of the studies that help to build a model."""
