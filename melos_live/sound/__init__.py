"""This package makes the built-in sounds, and mixes them."""
