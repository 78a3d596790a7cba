"""This package holds music that is ready to be written to files: one voice or many, of any length."""
