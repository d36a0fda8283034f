"""Rapach and Tan (2020): a DSGE model with stochastic volatility."""
