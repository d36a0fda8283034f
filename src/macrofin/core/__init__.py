"""Plumbing that every layer uses: errors, safe writes, random streams and compiled kernels."""
