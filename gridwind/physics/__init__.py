"""Weibull distributions, wind profiles, the drag law and air density: small pure functions."""
