"""Views of the studies that assess one plan."""
