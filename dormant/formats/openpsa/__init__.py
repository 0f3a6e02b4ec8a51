"""The Open-PSA Model Exchange Format (version 2.0), read and written."""
