"""How sure the figures and the advice are, when failure rates are known only roughly."""
