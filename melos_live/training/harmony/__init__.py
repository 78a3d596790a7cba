"""This package learns keys, chords and voice leading from real songs."""
