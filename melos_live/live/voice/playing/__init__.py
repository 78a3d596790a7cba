"""Putting a voice's planned syllables on the clock."""
