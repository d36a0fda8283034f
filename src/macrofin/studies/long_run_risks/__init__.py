"""Schorfheide, Song and Yaron (2014): long-run risks from mixed-frequency data."""
