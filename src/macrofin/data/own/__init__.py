"""A user's CSV or Excel file in place of a series of a panel."""
