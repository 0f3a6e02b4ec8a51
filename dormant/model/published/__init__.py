"""Tables from publications: failure laws, condition ratings and criticality classes."""
