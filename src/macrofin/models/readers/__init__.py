"""Readers of the files in which users write their models."""
