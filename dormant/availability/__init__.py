"""A model and plans to unavailability."""
