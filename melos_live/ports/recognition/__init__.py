"""This package finds the words of each visitor's turn, while the music plays on."""
