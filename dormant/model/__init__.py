"""What a model is: frozen dataclasses, units and validation."""
