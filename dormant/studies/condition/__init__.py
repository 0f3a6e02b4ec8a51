"""Failure and unavailability from inspectors' ratings. Start at `study`."""
