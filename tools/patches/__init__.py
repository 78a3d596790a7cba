"""Writes the patches whose menus come from the engine's tables: `python -m tools.patches`."""
