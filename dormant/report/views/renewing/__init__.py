"""Views of the studies that decide what to renew."""
