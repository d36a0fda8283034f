"""One package a paper, each with the same file names."""
