"""This package makes the light speaking voice."""
