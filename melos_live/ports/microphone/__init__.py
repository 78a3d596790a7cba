"""A living voice as an input."""
