"""What a changed prior changes: a spec beside its parent or the reference run, and sweeps."""
