"""Priors, samplers, stored posteriors and their diagnostics. They know no model."""
