"""Failure laws from an owner's records. Start at `study`."""
