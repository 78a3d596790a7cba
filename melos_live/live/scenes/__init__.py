"""Scenes: every voice's controls and last text, stored under a name and kept in a file."""
