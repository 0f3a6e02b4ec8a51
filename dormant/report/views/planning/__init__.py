"""Views of the studies that find a test plan."""
