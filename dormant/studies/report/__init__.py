"""All that the report says of a model. Start at `contents`."""
