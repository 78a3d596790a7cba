"""This package measures real voices for the singing synthesizer."""
