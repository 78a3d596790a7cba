"""Fitting the average models and the styles."""
