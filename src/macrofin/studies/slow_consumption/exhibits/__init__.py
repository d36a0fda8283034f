"""The tables and figures that are built on the state-space model's draws."""
