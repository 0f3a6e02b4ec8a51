"""Unavailability to money and limits."""
