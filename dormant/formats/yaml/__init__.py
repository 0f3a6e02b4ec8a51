"""YAML and JSON, read and written."""
