"""The tables and figures that every model of a user's gets, drawn from its implications."""
