"""One graph of operations: its derivatives, an interpreter, and terms in dated variables."""
