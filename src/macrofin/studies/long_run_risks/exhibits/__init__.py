"""The tables, by kind. `tables.py` and `figures.py` write them."""
