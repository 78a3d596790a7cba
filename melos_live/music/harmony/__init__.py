"""This package reads chord symbols, finds the chords of a tune, and leads voices through them."""
