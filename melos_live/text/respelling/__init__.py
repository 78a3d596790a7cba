"""This package lets users say how a word is pronounced, in the text or in a file of their own words."""
