"""Rhythm and melody as text."""
