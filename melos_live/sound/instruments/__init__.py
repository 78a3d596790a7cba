"""This package makes the instruments that double a voice or play its chords."""
