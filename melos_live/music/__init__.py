"""This package fits syllables to scales and grids, and turns them into notes and bends."""
