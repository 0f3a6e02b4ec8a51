"""The tables that are not models: failure records, ratings, pools and classes."""
