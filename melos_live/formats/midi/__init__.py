"""This package writes standard MIDI files, and reads the pans of a take."""
