"""Asset prices under habit: the recursions of A.2.1 to A.2.4, and checks on them."""
