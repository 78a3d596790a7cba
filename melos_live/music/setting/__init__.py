"""This package sets words to a given melody."""
