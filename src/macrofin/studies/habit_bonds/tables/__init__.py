"""The tables: the paper's, our checks on the solution, and experiments."""
