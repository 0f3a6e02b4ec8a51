"""Arguments to studies to reports."""
