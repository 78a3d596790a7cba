"""This package makes the synthesizer that sings."""
