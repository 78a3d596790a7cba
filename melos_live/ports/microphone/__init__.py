"""This package lets a living voice play the engine."""
