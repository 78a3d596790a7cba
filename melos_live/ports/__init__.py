"""This package connects the engine to other programs and to devices."""
