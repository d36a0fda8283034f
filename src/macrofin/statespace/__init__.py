"""Filters, smoothers and rational-expectations solvers. They know no model."""
