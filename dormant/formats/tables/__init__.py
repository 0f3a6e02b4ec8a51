"""Users' tables, as people save them. Start at `reader`."""
