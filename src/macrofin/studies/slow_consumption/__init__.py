"""Bryzgalova and Julliard (2022): consumption in asset returns."""
