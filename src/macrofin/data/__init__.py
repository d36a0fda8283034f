"""Readers of providers' and users' files, and the variables constructed from them."""
