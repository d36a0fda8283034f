"""General estimators: regressions, VARs and empirical likelihood."""
