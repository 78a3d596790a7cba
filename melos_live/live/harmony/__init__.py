"""This package lets parts and chords go with the voices that lead them."""
