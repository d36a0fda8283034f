"""The Gibbs sampler of Appendices A.4 and A.6: one sweep, with a switch for each variant."""
