"""Four macro-finance papers rebuilt from public data."""
